# Figures, each as SVG, PDF and PNG.


rule case_figures:
    """Draw a case's trace, statistics, fit and waits."""
    input:
        script=bundled("scripts/draw_figures.py"),
        results="results/work/{case}/results.json",
        changed=unless_current("case_figures"),
    output:
        case_figures(contents.CASE_FIGURES),
    log:
        "results/logs/case_figures/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        RUN + " {input.script:q} --results {input.results:q} --output {output:q} --log {log:q}"


rule stock_figures:
    """Draw a case's number in the system and cost curves."""
    input:
        script=bundled("scripts/draw_figures.py"),
        results="results/work/{case}/results.json",
        changed=unless_current("stock_figures"),
    output:
        case_figures(contents.STOCK_FIGURES),
    log:
        "results/logs/stock_figures/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        RUN + " {input.script:q} --results {input.results:q} --output {output:q} --log {log:q}"


rule rule_graph:
    """Draw the graph of these rules."""
    input:
        script=bundled("scripts/rule_graph.py"),
        rules=bundled("Snakefile", "workflow/rules/*.smk"),
        changed=unless_current("rule_graph"),
    output:
        multiext("results/figures/rule_graph", ".svg", ".pdf", ".png"),
    log:
        "results/logs/rule_graph.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        methods=told([method.name for method in methods_of("heavy")]),
    shell:
        RUN + " {input.script:q} --rules {input.rules:q} --methods {params.methods:q}"
        " --output {output:q} --log {log:q}"
