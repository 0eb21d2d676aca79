# The report, and the record of what made it.


rule provenance:
    """Record the configuration, the code and the packages."""
    input:
        HISTORY,
    output:
        "results/provenance.json",
    log:
        "results/logs/provenance.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings(
            "provenance",
            config=plan.settings,
            data=lambda _: plan.data_hashes(),
            format_version=FORMAT_VERSION,
            source_hash=lambda _: source_hash(),
        ),
    shell:
        SCRIPT


rule render_report:
    """Write the report as one HTML file."""
    input:
        "results/provenance.json",
        "results/comparison.csv",
        plan.all_stage_files(),
        plan.figures(["svg"]),
    output:
        for_report("results/report.html"),
    log:
        "results/logs/render_report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings(
            "render_report", templates=lambda _: content_hash(sorted(ROOT.glob("report/**/*.*")))
        ),
    shell:
        SCRIPT
