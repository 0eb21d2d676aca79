# The report, and the record of what made it.


rule render_report:
    """Write the report as one HTML file, and record the configuration, code and packages."""
    input:
        script=bundled("scripts/render_report.py"),
        templates=bundled("report/*.*"),
        results=plan.results(),
        comparison="results/work/comparison.json",
        figures=plan.figures(["svg"]),
        changed=unless_current("render_report"),
    output:
        for_report("results/report.html"),
        "results/provenance.json",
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
            " --config {params.config:q} --output {output:q} --log {log:q}"
        )
