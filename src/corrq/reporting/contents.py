"""The names of the tables and figures that each case gets."""

from corrq.study.config.model import Case

TABLE_FORMATS = ("csv", "md", "tex")
FIGURE_FORMATS = ("svg", "pdf", "png")
#: The service times have these, and so do arrivals that are a process, as `trace.NAME` and so on.
STREAM_FIGURES = ("trace", "autocorrelation", "dispersion")


def tables_of(case: Case) -> list[str]:
    has = {"statistics": True, "fit": case.servers == 1, "waits": True, "tail": True}
    has |= {"arrivals": bool(case.streams), "target": bool(case.target), "stock": bool(case.stock)}
    has |= dict.fromkeys(("log", "traffic", "servers", "load"), case.has_log)
    return [name for name in has if has[name]]


def figures_of(case: Case) -> list[str]:
    has = {"fit": case.servers == 1, "waits": True, "errors": True, "tail": True}
    has |= {"arrivals": any(arrivals.law is None for arrivals in case.wait_arrivals)}
    has |= dict.fromkeys(("log", "what_if"), case.has_log)
    has |= dict.fromkeys(("number", "cost"), bool(case.stock))
    of_arrivals = [f"{figure}.{name}" for name in case.streams for figure in STREAM_FIGURES]
    return [*STREAM_FIGURES, *(name for name in has if has[name]), *of_arrivals]
