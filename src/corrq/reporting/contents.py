"""The names of the tables and figures that each case gets."""

TABLE_FORMATS = ("csv", "md", "tex")
FIGURE_FORMATS = ("svg", "pdf", "png")

CASE_TABLES = ("statistics", "fit", "waits")
STOCK_TABLES = ("stock",)
CASE_FIGURES = ("trace", "autocorrelation", "dispersion", "fit", "waits", "errors")
STOCK_FIGURES = ("number", "cost")
