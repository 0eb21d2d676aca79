# Service times: drawn from a model, or read from a user's file.


rule draw_traces:
    """Draw some replications of a model's service times."""
    input:
        HISTORY,
    output:
        "results/work/{case}/{part}/trace.%s" % plan.trace_ending,
    log:
        "results/logs/draw_traces/{case}.{part}.log",
    priority: 1
    localrule: not plan.config.simulation.keep_traces  # then it only writes a recipe
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        settings=settings("draw_traces", model=plan.model),
    shell:
        SCRIPT


rule read_trace:
    """Read measured service times. It goes first, so that a bad file stops the run at once."""
    input:
        HISTORY,
    output:
        "results/work/{case}/trace.npy",
        "results/work/{case}/read_trace.json",
    log:
        "results/logs/read_trace/{case}.log",
    priority: 2
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        settings=settings("read_trace", source=plan.service, sha256=plan.data_hash),
    shell:
        SCRIPT
