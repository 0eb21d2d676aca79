# What the paper does not do: other methods, dependent arrivals, service levels and finite room.


for method in methods_of("heavy"):

    rule:
        """Solve a case's queues exactly, or by the Spitzer method."""
        name:
            method.name
        input:
            script_file("solve.py", in_rule=method.name),
            traces=of_case(plan.sampled_traces) if method.needs_traces else [],
            gaps=of_case(plan.gaps),
        output:
            "results/work/{case}/%s.json" % method.name,
        log:
            "results/logs/%s/{case}.log" % method.name,
        benchmark:
            "results/logs/%s/{case}.tsv" % method.name
        priority: 1  # so that no core idles at the end, waiting for a long job or for what follows it
        conda:
            ENVIRONMENT
        resources:
            **(FOR_TRACES if method.needs_traces else FOR_SOLVERS),
        params:
            settings(
                *("case", "model", "waits", "stock", "percentiles", "target"),
                sampling=of_case(plan.drawn_sample) if method.needs_traces else None,
                method=method.name,
            ),
        shell:
            RUN_SCRIPT


rule estimate_arrivals:
    """Steps 1 to 3 for arrivals that are a process, which give their I_a(ρ)."""
    input:
        script_file("estimate_arrivals.py"),
        gaps=of_stream(plan.gaps),
        source=of_stream(plan.source),
    output:
        "results/work/{case}/arrivals/{stream}/estimate.json",
    log:
        "results/logs/estimate_arrivals/{case}.{stream}.log",
    conda:
        ENVIRONMENT
    resources:
        **FOR_TRACES,
    params:
        settings("sample", arrivals=of_stream(plan.arrivals)),
    shell:
        RUN_SCRIPT


rule simulate_target:
    """Find the highest utilization that meets the target, in some replications."""
    input:
        script_file("simulate_target.py"),
        traces=of_part(plan.traces),
        gaps=of_case(plan.gaps),
    output:
        "results/work/{case}/{part}/simulate_target.json",
    log:
        "results/logs/simulate_target/{case}.{part}.log",
    conda:
        ENVIRONMENT
    resources:
        **FOR_TRACES,
    params:
        settings("model", "sampling", "waits", "target"),
    shell:
        RUN_SCRIPT


rule size:
    """Find the capacity that meets the loss target, and the stock for lost sales."""
    input:
        script_file("size.py"),
        traces=of_case(plan.sampled_traces),
        gaps=of_case(plan.gaps),
    output:
        "results/work/{case}/size.json",
    log:
        "results/logs/size/{case}.log",
    conda:
        ENVIRONMENT
    resources:
        **asking(of_case(plan.memory_mb), of_case(plan.sizing_minutes)),
    params:
        settings("model", "sample", "waits", "loss_target", "lost_sales", "lost_sale_costs"),
    shell:
        RUN_SCRIPT
