# Figures, each as SVG, PDF and PNG.


rule case_figures:
    """Draw a case's trace, statistics, fit and waits."""
    input:
        stages(*WAIT_STAGES),
    output:
        reported_figures(contents.CASE_FIGURES),
    log:
        "results/logs/case_figures/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("case_figures"),
    shell:
        SCRIPT


rule stock_figures:
    """Draw a case's number in the system and cost curves."""
    input:
        stages("stock"),
    output:
        reported_figures(contents.STOCK_FIGURES),
    log:
        "results/logs/stock_figures/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("stock_figures"),
    shell:
        SCRIPT


rule rule_graph:
    """Draw the graph of these rules."""
    input:
        HISTORY,
    output:
        multiext("results/figures/rule_graph", ".svg", ".pdf", ".png"),
    log:
        "results/logs/rule_graph.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings(
            "rule_graph",
            rules=content_hash([ROOT / "Snakefile", *sorted(ROOT.glob("workflow/rules/*.smk"))]),
        ),
    shell:
        SCRIPT
