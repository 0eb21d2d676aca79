# Step 1 of the paper's procedure.


rule estimate:
    """Estimate the mean, c², the autocorrelation, the dispersion curve and I_x."""
    input:
        script=bundled("scripts/estimate.py"),
        traces=of_case(plan.sampled_traces),
        source=of_case(plan.source),
        changed=unless_current("estimate"),
    output:
        "results/work/{case}/estimate.json",
    log:
        "results/logs/estimate/{case}.log",
    benchmark:
        "results/logs/estimate/{case}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        case=CASE,
        model=MODEL,
        sampling=told(of_case(plan.drawing)),
    shell:
        as_job(
            "{input.script:q} --traces {input.traces:q} --source {input.source:q}"
            " --case {params.case:q} --model {params.model:q} --sampling {params.sampling:q}"
            " --output {output:q} --log {log:q}"
        )


rule estimate_arrivals:
    """The same for arrivals that are a process, and their I_a(rho)."""
    input:
        script=bundled("scripts/estimate_arrivals.py"),
        gaps=of_stream(plan.gaps),
        source=of_stream(plan.source),
        changed=unless_current("estimate_arrivals"),
    output:
        "results/work/{case}/arrivals/{stream}/estimate.json",
    log:
        "results/logs/estimate_arrivals/{case}.{stream}.log",
    benchmark:
        "results/logs/estimate_arrivals/{case}.{stream}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        arrivals=told(of_stream(lambda case, name: plan.cases[case].streams[name])),
        sampling=told(of_case(plan.sample)),
    shell:
        as_job(
            "{input.script:q} --gaps {input.gaps:q} --source {input.source:q}"
            " --arrivals {params.arrivals:q} --sampling {params.sampling:q}"
            " --output {output:q} --log {log:q}"
        )
