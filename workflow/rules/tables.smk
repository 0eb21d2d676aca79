# Tables, and the files that hold every value.


rule paper_table:
    """Lay out one of the paper's ten tables."""
    input:
        stages(),
    output:
        multiext("results/tables/table{number}", ".csv", ".md", ".tex"),
    log:
        "results/logs/paper_table/{number}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("paper_table", model=plan.service),
    shell:
        SCRIPT


rule case_tables:
    """Lay out a case's statistics, fit and waits."""
    input:
        stages(*WAIT_STAGES),
    output:
        case_files("tables", contents.CASE_TABLES, contents.TABLE_FORMATS),
    log:
        "results/logs/case_tables/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("case_tables"),
    shell:
        SCRIPT


rule stock_tables:
    """Lay out a case's stock levels and costs."""
    input:
        stages("stock"),
    output:
        case_files("tables", contents.STOCK_TABLES, contents.TABLE_FORMATS),
    log:
        "results/logs/stock_tables/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("stock_tables"),
    shell:
        SCRIPT


rule collect:
    """Write every computed value, and every caution."""
    input:
        plan.all_stage_files(),
    output:
        for_report("results/results.csv"),
        "results/notes.csv",
    log:
        "results/logs/collect.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("collect", cases=plan.cases),
    shell:
        SCRIPT


rule compare:
    """Set every published value beside ours."""
    input:
        HISTORY,
        [plan.stage_files(case) for case in plan.paper_cases],
    output:
        for_report("results/comparison.csv"),
    log:
        "results/logs/compare.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("compare", cases={case: plan.case(case) for case in plan.paper_cases}),
    shell:
        SCRIPT
