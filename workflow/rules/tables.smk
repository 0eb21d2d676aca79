# Tables, and the files that hold every value. Those that the report does not need go last.


for case, numbers in plan.table_groups().items():

    rule:
        """Lay out the paper's tables of one case."""
        name:
            f"paper_tables_{numbers[0]}"
        input:
            script=bundled("scripts/paper_tables.py"),
            results=plan.results([case]),
            changed=unless_current(f"paper_tables_{numbers[0]}"),
        output:
            [f"results/tables/table{n:02}.{end}" for n in numbers for end in contents.TABLE_FORMATS],
        log:
            f"results/logs/paper_tables/{case}.log",
        priority: -1
        localrule: True
        conda:
            ENVIRONMENT
        params:
            numbers=told(numbers),
            model=told(plan.cases[case].model),
        shell:
            as_job(
                "{input.script:q} --results {input.results:q} --numbers {params.numbers:q}"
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
    priority: -1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        titles=told({name: case.title or name for name, case in plan.cases.items()}),
    shell:
        as_job(
            "{input.script:q} --results {input.results:q} --titles {params.titles:q}"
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
