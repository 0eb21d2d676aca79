# Step 2 of the paper's procedure, and the other questions that simulation answers.


rule simulate_waits:
    """Simulate the wait in some replications, and for stock the number in the system."""
    input:
        script=bundled("scripts/simulate_waits.py"),
        traces=of_part(plan.traces),
        gaps=of_case(plan.gaps),
        changed=unless_current("simulate_waits"),
    output:
        "results/work/{case}/{part}/simulate_waits.json",
        "results/work/{case}/{part}/simulate_stock.json",
    log:
        "results/logs/simulate_waits/{case}.{part}.log",
    benchmark:
        "results/logs/simulate_waits/{case}.{part}.tsv"
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        model=MODEL,
        sampling=told(of_part(plan.sampling)),
        waits=WAITS,
        stock=STOCK,
        percentiles=told(plan.config.percentiles),
        target=TARGET,
    shell:
        as_job(
            "{input.script:q} --traces {input.traces:q} --gaps {input.gaps:q}"
            " --model {params.model:q} --sampling {params.sampling:q} --waits {params.waits:q}"
            " --stock {params.stock:q} --percentiles {params.percentiles:q}"
            " --target {params.target:q} --output {output:q} --log {log:q}"
        )


rule simulate_target:
    """Find the highest utilization that meets the target, in some replications."""
    input:
        script=bundled("scripts/simulate_target.py"),
        traces=of_part(plan.traces),
        gaps=of_case(plan.gaps),
        changed=unless_current("simulate_target"),
    output:
        "results/work/{case}/{part}/simulate_target.json",
    log:
        "results/logs/simulate_target/{case}.{part}.log",
    benchmark:
        "results/logs/simulate_target/{case}.{part}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        model=MODEL,
        sampling=told(of_part(plan.sampling)),
        grid=WAITS,
        target=TARGET,
    shell:
        as_job(
            "{input.script:q} --traces {input.traces:q} --gaps {input.gaps:q}"
            " --model {params.model:q} --sampling {params.sampling:q} --grid {params.grid:q}"
            " --target {params.target:q} --output {output:q} --log {log:q}"
        )


rule replay_log:
    """Serve a log as it happened, and answer what-ifs."""
    input:
        script=bundled("scripts/replay_log.py"),
        data=of_case(data_file),
        changed=unless_current("replay_log"),
    output:
        "results/work/{case}/replay_log.json",
    log:
        "results/logs/replay_log/{case}.log",
    benchmark:
        "results/logs/replay_log/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        trace=told(of_case(plan.reading)),
        questions=told(of_case(plan.questions)),
        sampling=told(of_case(plan.sampling)),
    shell:
        as_job(
            "{input.script:q} --data {input.data:q} --trace {params.trace:q}"
            " --questions {params.questions:q} --sampling {params.sampling:q}"
            " --output {output:q} --log {log:q}"
        )


rule size:
    """Find the capacity that meets the loss target, and the stock for lost sales."""
    input:
        script=bundled("scripts/size.py"),
        traces=of_case(plan.sampled_traces),
        gaps=of_case(plan.gaps),
        changed=unless_current("size"),
    output:
        "results/work/{case}/size.json",
    log:
        "results/logs/size/{case}.log",
    benchmark:
        "results/logs/size/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=growing(of_case(plan.sizing_minutes)),
    params:
        model=MODEL,
        sampling=told(of_case(plan.sample)),
        waits=WAITS,
        stock=told(of_case(lambda case: plan.questions(case).lost_sales)),
        loss_target=told(of_case(lambda case: plan.cases[case].loss_target)),
        costs=told(of_case(lambda case: plan.questions(case).lost_sale_costs)),
    shell:
        as_job(
            "{input.script:q} --traces {input.traces:q} --gaps {input.gaps:q}"
            " --model {params.model:q} --sampling {params.sampling:q} --waits {params.waits:q}"
            " --stock {params.stock:q} --loss_target {params.loss_target:q}"
            " --costs {params.costs:q} --output {output:q} --log {log:q}"
        )
