# Figures, each as SVG, PDF and PNG.


# One job draws all of a case's figures, so there is a rule for each set of them.
for number, (names, cases) in enumerate(plan.figure_groups().items(), 1):

    rule:
        """Draw a case's figures."""
        name:
            f"figures_{number}"
        input:
            script=bundled("scripts/draw_figures.py"),
            results="results/work/{case}/results.json",
            changed=unless_current(f"figures_{number}"),
        output:
            case_figures(names),
        log:
            "results/logs/figures/{case}.log",
        wildcard_constraints:
            case=one_of(cases),
        localrule: True
        conda:
            ENVIRONMENT
        shell:
            as_job("{input.script:q} --results {input.results:q} --output {output:q} --log {log:q}")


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
        as_job(
            "{input.script:q} --rules {input.rules:q} --methods {params.methods:q}"
            " --output {output:q} --log {log:q}"
        )
