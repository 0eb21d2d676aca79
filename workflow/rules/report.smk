# The tables, the figures and the report.


# Cases differ in the tables and figures that they have, so there is a rule for each.
for number, case in enumerate(plan.cases, 1):

    rule:
        """Put a case's results together, and lay out its tables, the paper's among them."""
        name:
            f"tables_{number}"
        input:
            script_file("tables.py", in_rule=f"tables_{number}"),
            estimates=plan.results_of(case, "estimate"),
            simulated=plan.results_of(case, "simulate_waits"),
            limits=plan.results_of(case, "simulate_target"),
            solved=plan.results_of(case, "solve", "approximate"),
            fit=plan.results_of(case, "every_form"),
            stock=plan.results_of(case, "optimize_stock"),
            sizing=plan.results_of(case, "size"),
            replay=plan.results_of(case, "replay_log"),
            intervals=plan.results_of(case, "intervals"),
            fitted_model=plan.results_of(case, "fit_model"),
        output:
            plan.results([case]),
            plan.tables(case),
        log:
            f"results/logs/tables/{case}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            settings("model", "sampling", "questions", "title", "paper_tables", of=case),
        shell:
            RUN_SCRIPT

    rule:
        """Draw a case's figures, each as SVG, PDF and PNG."""
        name:
            f"figures_{number}"
        input:
            script_file("draw_figures.py", in_rule=f"figures_{number}"),
            results=plan.results([case]),
        output:
            [for_report(path, case) for path in plan.figures(case)],
        log:
            f"results/logs/figures/{case}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            settings(),
        shell:
            RUN_SCRIPT


rule collect:
    """Write every value and every caution of all cases, and any fitted model."""
    input:
        script_file("collect.py"),
        results=plan.results(),
    output:
        report("results/results.csv", category="All cases"),
        "results/notes.csv",
        plan.model_file(),
    log:
        "results/logs/collect.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings(config=plan.config.as_settings() if plan.model_file() else None),
    shell:
        RUN_SCRIPT


rule compare:
    """Set every published number beside ours, and test the paper's unshown claims."""
    input:
        script_file("compare.py"),
        published=ancient(str(PUBLISHED)),
        results=plan.results(plan.paper_cases),
    output:
        report("results/comparison.csv", category="All cases"),
        "results/comparison_text.csv",
        "results/claims.csv",
        "results/work/comparison.json",
    log:
        "results/logs/compare.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings(cases={name: plan.cases[name] for name in plan.paper_cases}),
    shell:
        RUN_SCRIPT


rule render_report:
    """Write the report, and record the settings, code and data behind all the results."""
    input:
        script_file("render_report.py"),
        templates=bundled("report/*.*"),
        results=plan.results(),
        comparison="results/work/comparison.json",
        sweeps=[sweep.section for sweep in plan.sweeps.values()],
        published=plan.published_before_report(),
    output:
        str(VERDICT),
        report("results/report.html", category="All cases"),
        "results/report.pdf",
        "results/provenance.json",
        plan.figures_of_run(),
    log:
        "results/logs/render_report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings(config=plan.config.without_unselected(), rule_graph=rule_graph),
    shell:
        RUN_SCRIPT
