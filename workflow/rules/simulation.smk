# Step 2 of the paper's procedure, and the simulation behind Tables 8 and 10.


rule simulate_waits:
    """Simulate the wait in some replications."""
    input:
        script=bundled("scripts/simulate_waits.py"),
        traces=of_part(plan.traces),
        changed=unless_current("simulate_waits"),
    output:
        "results/work/{case}/{part}/simulate_waits.json",
    log:
        "results/logs/simulate_waits/{case}.{part}.log",
    benchmark:
        "results/logs/simulate_waits/{case}.{part}.tsv"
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
    shell:
        RUN + " {input.script:q} --traces {input.traces:q} --model {params.model:q}"
        " --sampling {params.sampling:q} --grid {params.grid:q}"
        " --output {output:q} --log {log:q}"


rule simulate_stock:
    """Simulate the distribution of the number in the system in some replications."""
    input:
        script=bundled("scripts/simulate_stock.py"),
        traces=of_part(plan.traces),
        changed=unless_current("simulate_stock"),
    output:
        "results/work/{case}/{part}/simulate_stock.json",
    log:
        "results/logs/simulate_stock/{case}.{part}.log",
    benchmark:
        "results/logs/simulate_stock/{case}.{part}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        model=MODEL,
        sampling=told(of_part(plan.sampling)),
        grid=STOCK,
    shell:
        RUN + " {input.script:q} --traces {input.traces:q} --model {params.model:q}"
        " --sampling {params.sampling:q} --grid {params.grid:q}"
        " --output {output:q} --log {log:q}"
