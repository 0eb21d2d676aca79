"""The names of the tables and figures that each case gets."""

from corrq.study.config.model import Case

TABLE_FORMATS = ("csv", "md", "tex")
FIGURE_FORMATS = ("svg", "pdf", "png")

CASE_TABLES = ("statistics", "fit", "waits")
STOCK_TABLES = ("stock",)
CASE_FIGURES = ("trace", "autocorrelation", "dispersion", "fit", "waits", "errors")
STOCK_FIGURES = ("number", "cost")


def tables_of(case: Case) -> tuple[str, ...]:
    return CASE_TABLES + (STOCK_TABLES if case.stock else ())


def figures_of(case: Case) -> tuple[str, ...]:
    return CASE_FIGURES + (STOCK_FIGURES if case.stock else ())
