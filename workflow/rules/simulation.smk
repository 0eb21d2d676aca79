# Step 2 of the paper's procedure, and the simulation behind Tables 8 and 10.


rule simulate_waits:
    """Simulate the mean wait in some replications."""
    input:
        trace_of_part,
    output:
        "results/work/{case}/{part}/simulate_waits.json",
    log:
        "results/logs/simulate_waits/{case}.{part}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        settings=settings("simulate_waits", model=plan.model, queues=plan.wait_queues),
    shell:
        SCRIPT


rule pool_waits:
    """Average the waits over all replications, with intervals."""
    input:
        parts("simulate_waits"),
        stages("estimate"),
    output:
        "results/work/{case}/pool_waits.json",
    log:
        "results/logs/pool_waits/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("pool_waits", waits=plan.wait_queues),
    shell:
        SCRIPT


rule simulate_stock:
    """Simulate the distribution of the number in the system in some replications."""
    input:
        trace_of_part,
    output:
        "results/work/{case}/{part}/simulate_stock.json",
    log:
        "results/logs/simulate_stock/{case}.{part}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        settings=settings("simulate_stock", model=plan.model, queues=plan.stock_queues),
    shell:
        SCRIPT
