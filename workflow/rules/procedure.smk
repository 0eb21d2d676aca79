# The paper's procedure, step by step. Each job is for one case, such as `mmpp`.
# The files that a job reads and the settings that it gets are the arguments of its script,
# which is in scripts/. A `part` is a range of replications, such as 1-20. `gaps` are measured
# interarrival times, which the paper's cases do not have.


rule draw_traces:
    """Draw some replications of a model's autocorrelated service times."""
    input:
        script_file("draw_traces.py"),
    output:
        "results/work/{case}/{part}/trace.npy",
    log:
        "results/logs/draw_traces/{case}.{part}.log",
    benchmark:
        "results/logs/draw_traces/{case}.{part}.tsv"
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        **FOR_TRACES,
    params:
        settings("model", "sampling"),
    shell:
        RUN_SCRIPT


rule estimate:
    """Step 1: estimate the mean, c², the autocorrelation and I_x."""
    input:
        script_file("estimate.py"),
        traces=of_case(plan.sampled_traces),
        source=of_case(plan.source),
    output:
        "results/work/{case}/estimate.json",
    log:
        "results/logs/estimate/{case}.log",
    benchmark:
        "results/logs/estimate/{case}.tsv"
    conda:
        ENVIRONMENT
    resources:
        **FOR_TRACES,
    params:
        settings("case", "model", sampling=of_case(plan.drawn_sample)),
    shell:
        RUN_SCRIPT


rule simulate_waits:
    """Step 2: simulate the waits at each utilization, and for stock the number in the system."""
    input:
        script_file("simulate_waits.py"),
        traces=of_part(plan.traces),
        gaps=of_case(plan.gaps),
    output:
        "results/work/{case}/{part}/simulate_waits.json",
        "results/work/{case}/{part}/simulate_stock.json",
    log:
        "results/logs/simulate_waits/{case}.{part}.log",
    benchmark:
        "results/logs/simulate_waits/{case}.{part}.tsv"
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        **FOR_TRACES,
    params:
        settings("model", "sampling", "waits", "stock", "percentiles", "target"),
    shell:
        RUN_SCRIPT


rule fit:
    """Step 3: solve Eq. 1 for I(ρ) at each utilization, and fit a curve by least squares."""
    input:
        script_file("fit.py"),
        estimates=results_of("estimate"),
        simulated=results_of("simulate_waits"),
        exact=of_case(plan.exact_waits_to_fit),
    output:
        "results/work/{case}/fit.json",
    log:
        "results/logs/fit/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings("model", "sampling", "waits", "form"),
    shell:
        RUN_SCRIPT


rule approximate:
    """Solve each queue with independent service times of variability I(ρ): Eq. 2 or Eq. 4."""
    input:
        script_file("approximate.py"),
        estimates=results_of("estimate"),
        fit=results_of("fit"),
        sizing=results_of("size"),
        traces=of_case(plan.traces_for_plugins),
        gaps=of_case(plan.gaps),
    output:
        "results/work/{case}/approximate.json",
        "results/work/{case}/every_form.json",
    log:
        "results/logs/approximate/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings("model", "sampling", "waits", "stock", "percentiles", "target"),
    shell:
        RUN_SCRIPT


rule optimize_stock:
    """Section 3: choose the base stock by Eq. 10, and find its cost by Eq. 9."""
    input:
        script_file("optimize_stock.py"),
        estimates=results_of("estimate"),
        simulated=results_of("simulate_stock"),
        solved=results_of("solve", "approximate"),
        intervals=results_of("intervals"),
    output:
        "results/work/{case}/optimize_stock.json",
    log:
        "results/logs/optimize_stock/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings("model", "sampling", "stock", "costs"),
    shell:
        RUN_SCRIPT
