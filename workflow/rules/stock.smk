# The make-to-stock queue of Section 3.


rule stock:
    """Find S* and C(S*) by Eqs. 9 and 10, by each method."""
    input:
        parts("simulate_stock"),
        stages("estimate", "fit", "exact", "spitzer"),
    output:
        "results/work/{case}/stock.json",
    log:
        "results/logs/stock/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("stock", stock=plan.stock_queues, costs=plan.costs),
    shell:
        SCRIPT
