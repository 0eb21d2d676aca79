# Step 1 of the paper's procedure.


rule estimate:
    """Estimate the mean, c², the autocorrelation, the dispersion curve and I_x."""
    input:
        script=bundled("scripts/estimate.py"),
        traces=of_case(plan.traces),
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
        RUN + " {input.script:q} --traces {input.traces:q} --case {params.case:q}"
        " --model {params.model:q} --sampling {params.sampling:q}"
        " --output {output:q} --log {log:q}"
