# The report, and the record of what made it.


rule render_report:
    """Write the report as HTML and as PDF, and record the configuration, code and packages."""
    input:
        script=bundled("scripts/render_report.py"),
        templates=bundled("report/*.*"),
        results=plan.results(),
        comparison="results/work/comparison.json",
        sweeps=[sweep.section for sweep in plan.sweeps.values()],
        figures=plan.figures(("svg",)),
        changed=unless_current("render_report"),
    output:
        str(VERDICT),
        for_report("results/report.html"),
        "results/report.pdf",
        "results/provenance.json",
        plan.overview(),
    log:
        "results/logs/render_report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        config=told(plan.config.without_unselected()),
    shell:
        as_job(
            "{input.script:q} --templates {input.templates:q} --results {input.results:q}"
            " --comparison {input.comparison:q} --figures {input.figures:q}"
            " --sweeps {input.sweeps:q} --config {params.config:q} --output {output:q} --log {log:q}"
        )
