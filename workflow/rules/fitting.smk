# Step 3 of the paper's procedure.


rule fit:
    """Solve Eq. 1 for I(rho), and fit a curve to it."""
    input:
        fit_inputs,
    output:
        "results/work/{case}/fit.json",
    log:
        "results/logs/fit/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("fit", fit=lambda case: plan.case(case)["fit"]),
    shell:
        SCRIPT
