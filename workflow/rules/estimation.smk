# Step 1 of the paper's procedure.


rule estimate:
    """Estimate the mean, c², the autocorrelation, the dispersion curve and I_x."""
    input:
        all_traces,
    output:
        "results/work/{case}/estimate.json",
    log:
        "results/logs/estimate/{case}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        settings=settings("estimate", model=plan.model),
    shell:
        SCRIPT
