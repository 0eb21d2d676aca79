# What only measured times need: how sure each answer is, and a model fitted to them.


rule intervals:
    """Find the 95% intervals for the process behind a case's measured times."""
    input:
        script=bundled("scripts/intervals.py"),
        traces=of_case(plan.traces),
        gaps=of_case(plan.gaps),
        changed=unless_current("intervals"),
    output:
        "results/work/{case}/intervals.json",
    log:
        "results/logs/intervals/{case}.log",
    benchmark:
        "results/logs/intervals/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        model=MODEL,
        sampling=told(of_case(plan.sampling)),
        waits=WAITS,
        stock=STOCK,
        percentiles=told(plan.config.percentiles),
        target=TARGET,
        costs=told(of_case(lambda case: plan.questions(case).costs)),
    shell:
        as_job(
            "{input.script:q} --traces {input.traces:q} --gaps {input.gaps:q}"
            " --model {params.model:q} --sampling {params.sampling:q} --waits {params.waits:q}"
            " --stock {params.stock:q} --percentiles {params.percentiles:q}"
            " --target {params.target:q} --costs {params.costs:q} --output {output:q} --log {log:q}"
        )


rule fit_model:
    """Fit a model to a case's measured times, check it, and solve it."""
    input:
        script=bundled("scripts/fit_model.py"),
        traces=of_case(plan.traces),
        changed=unless_current("fit_model"),
    output:
        "results/work/{case}/fit_model.json",
    log:
        "results/logs/fit_model/{case}.log",
    benchmark:
        "results/logs/fit_model/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=solver_minutes,
    params:
        sampling=told(of_case(plan.sampling)),
        waits=WAITS,
        stock=STOCK,
        percentiles=told(plan.config.percentiles),
        target=TARGET,
    shell:
        as_job(
            "{input.script:q} --traces {input.traces:q} --sampling {params.sampling:q}"
            " --waits {params.waits:q} --stock {params.stock:q}"
            " --percentiles {params.percentiles:q} --target {params.target:q}"
            " --output {output:q} --log {log:q}"
        )


rule write_model:
    """Write the fitted models as an overlay for the configuration."""
    input:
        script=bundled("scripts/write_model.py"),
        results=plan.results(plan.fitted_cases),
        changed=unless_current("write_model"),
    output:
        f"results/{MODEL_FILE}",
    log:
        "results/logs/write_model.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        config=told(plan.config.as_settings()),
    shell:
        as_job(
            "{input.script:q} --results {input.results:q} --config {params.config:q}"
            " --output {output:q} --log {log:q}"
        )
