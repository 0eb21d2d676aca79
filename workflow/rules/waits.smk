# Mean waits by every method but simulation.


rule approximate:
    """Evaluate the paper's approximation, and those that it is compared with."""
    input:
        stages("estimate", "fit"),
    output:
        "results/work/{case}/approximate.json",
    log:
        "results/logs/approximate/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("approximate", model=plan.model, waits=plan.wait_queues),
    shell:
        SCRIPT


rule exact:
    """Solve the queues exactly, where the model allows it."""
    input:
        HISTORY,
    output:
        "results/work/{case}/exact.json",
    log:
        "results/logs/exact/{case}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: attempt * 1000,
        runtime=lambda wildcards, attempt: attempt * plan.solver_minutes(wildcards.case),
    params:
        settings=settings(
            "exact", model=plan.model, waits=plan.wait_queues, stock=plan.stock_queues
        ),
    shell:
        SCRIPT


rule spitzer:
    """Predict from the trace alone, with no simulation."""
    input:
        all_traces,
    output:
        "results/work/{case}/spitzer.json",
    log:
        "results/logs/spitzer/{case}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        settings=settings("spitzer", waits=plan.wait_queues, stock=plan.stock_queues),
    shell:
        SCRIPT
