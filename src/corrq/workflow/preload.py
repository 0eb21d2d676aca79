"""Do once what every job would otherwise do first: imports, schemas, kernels and fonts."""

from importlib import import_module
from io import BytesIO

from corrq.models import parse_process
from corrq.models.distributions import parse_distribution
from corrq.reporting.canvas import panels
from corrq.reporting.contents import FIGURE_FORMATS
from corrq.workflow.precompile import precompile

_MODULES = (
    "scipy.interpolate",
    "scipy.optimize",
    "corrq.workflow.job",
    "corrq.study.stages.queues",
)


def preload() -> None:
    for name in _MODULES:
        import_module(name)
    precompile()
    law = {"kind": "exponential", "rate": 1}
    parse_distribution(law)
    parse_process({"kind": "independent", "distribution": law})
    figure, _ = panels(1)
    for ending in FIGURE_FORMATS:
        figure.savefig(BytesIO(), format=ending)
