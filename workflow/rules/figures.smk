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
    """Draw the graph of the rules that this configuration runs."""
    input:
        script=bundled("scripts/rule_graph.py"),
        changed=unless_current("rule_graph"),
    output:
        multiext("results/figures/rule_graph", ".svg", ".pdf", ".png"),
    log:
        "results/logs/rule_graph.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        parents=told(lambda wildcards: rule_parents()),
    shell:
        as_job("{input.script:q} --parents {params.parents:q} --output {output:q} --log {log:q}")
