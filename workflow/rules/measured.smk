# Times from a user's file: reading them, replaying a log, and how sure each answer is.


rule read_trace:
    """Read measured service times. It goes first, so that a bad file stops the run at once."""
    input:
        script_file("read_trace.py"),
        data=of_case(data_file),
    output:
        "results/work/{case}/trace.npy",
        "results/work/{case}/source.json",
    log:
        "results/logs/read_trace/{case}.log",
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        **FOR_TRACES,
    params:
        settings(trace=of_case(plan.reading), groups=of_case(planned_groups)),
    shell:
        RUN_SCRIPT


rule read_arrivals:
    """Read measured interarrival times."""
    input:
        script_file("read_trace.py", in_rule="read_arrivals"),
        data=of_stream(data_file),
    output:
        "results/work/{case}/arrivals/{stream}/trace.npy",
        "results/work/{case}/arrivals/{stream}/source.json",
    log:
        "results/logs/read_arrivals/{case}.{stream}.log",
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        **FOR_TRACES,
    params:
        settings(trace=of_stream(plan.reading), is_logged=of_stream(plan.is_logged)),
    shell:
        RUN_SCRIPT


rule replay_log:
    """Serve a log as it happened, and answer what-ifs."""
    input:
        script_file("replay_log.py"),
        data=of_case(data_file),
    output:
        "results/work/{case}/replay_log.json",
    log:
        "results/logs/replay_log/{case}.log",
    conda:
        ENVIRONMENT
    resources:
        **FOR_TRACES,
    params:
        settings("questions", "sampling", trace=of_case(plan.reading)),
    shell:
        RUN_SCRIPT


rule intervals:
    """Find the 95% intervals for the process behind a case's measured times."""
    input:
        script_file("intervals.py"),
        traces=of_case(plan.traces),
        gaps=of_case(plan.gaps),
    output:
        "results/work/{case}/intervals.json",
    log:
        "results/logs/intervals/{case}.log",
    conda:
        ENVIRONMENT
    resources:
        **FOR_TRACES,
    params:
        settings("model", "sampling", "waits", "stock", "percentiles", "target", "costs"),
    shell:
        RUN_SCRIPT


rule fit_model:
    """Fit a model to a case's measured times, check it, and solve it."""
    input:
        script_file("fit_model.py"),
        traces=of_case(plan.traces),
        gaps=of_case(plan.gaps),
    output:
        "results/work/{case}/fit_model.json",
        "results/work/{case}/fitted_model.json",
    log:
        "results/logs/fit_model/{case}.log",
    conda:
        ENVIRONMENT
    resources:
        **asking(of_case(plan.memory_mb), of_case(plan.solver_minutes)),
    params:
        settings("sampling", "waits", "stock", "percentiles", "target"),
    shell:
        RUN_SCRIPT
