# Tables, and the files that hold every value.


rule paper_table:
    """Lay out one of the paper's ten tables."""
    input:
        script=bundled("scripts/paper_table.py"),
        results=of_case(lambda case: plan.results([case])),
        changed=unless_current("paper_table"),
    output:
        multiext("results/tables/table{number}", ".csv", ".md", ".tex"),
    log:
        "results/logs/paper_table/{number}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        number=told(lambda wildcards: int(wildcards.number)),
        model=MODEL,
    shell:
        as_job(
            "{input.script:q} --results {input.results:q} --number {params.number:q}"
            " --model {params.model:q} --output {output:q} --log {log:q}"
        )


rule collect:
    """Write every value and every caution, and lay out each case's own tables."""
    input:
        script=bundled("scripts/collect.py"),
        results=plan.results(),
        changed=unless_current("collect"),
    output:
        for_report("results/results.csv"),
        "results/notes.csv",
        plan.case_tables(),
    log:
        "results/logs/collect.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        cases=told(list(plan.cases)),
    shell:
        as_job(
            "{input.script:q} --results {input.results:q} --cases {params.cases:q}"
            " --output {output:q} --log {log:q}"
        )


rule compare:
    """Set every published value beside ours."""
    input:
        script=bundled("scripts/compare.py"),
        published=ancient(str(PUBLISHED)),
        results=plan.results(plan.paper_cases),
        changed=unless_current("compare"),
    output:
        for_report("results/comparison.csv"),
        "results/work/comparison.json",
    log:
        "results/logs/compare.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        cases=told({name: plan.cases[name] for name in plan.paper_cases}),
    shell:
        as_job(
            "{input.script:q} --published {input.published:q} --results {input.results:q}"
            " --cases {params.cases:q} --output {output:q} --log {log:q}"
        )
