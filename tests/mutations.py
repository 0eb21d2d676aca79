"""Put one fault at a time into the library, and expect a test to fail.

    .venv/bin/python tests/mutations.py [NAME ...]

Each fault goes into a copy of the project. The tests of the release are left out, since they would
notice any change at all: a test here must know the right value from somewhere else.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from pipeline.project import Project
from running import ROOT


class Fault(NamedTuple):
    module: str  # under src/corrq
    text: str  # of which the last occurrence is replaced
    replacement: str
    tests: str  # the file under tests/ that should notice


def scaled(module, text, tests):
    """The expression that begins with this text comes out 5% too large."""
    return Fault(module, text, f"1.05 * {text}", tests)


FAULTS = {
    "simulated wait": scaled(
        "methods/simulation", "float(np.mean(self.each(MEAN_WAIT)))", "library/test_queue"
    ),
    "simulated stock": scaled(
        "simulator/occupancy", "scale, pending[queue])", "library/test_simulation"
    ),
    "shuffled": scaled("queueing/times", "shuffled(self.trace(index), rng)", "library/test_queue"),
    "exact, Markovian": scaled(
        "methods/exact/markov_service", "service.mean / rho", "library/test_exact"
    ),
    "exact, suppliers": scaled(
        "methods/exact/switching_service", "self._mean_gap * self._", "library/test_exact"
    ),
    "exact, MAP/MAP/1": scaled(
        "methods/exact/markov_pair", "self._unit * float(", "library/test_arrivals"
    ),
    "Erlang C": scaled("methods/exact/erlang", "mmc_wait(self", "library/test_servers"),
    "Eqs. 5 to 8": scaled("methods/exact/two_state_mmpp", "in_system / lam", "library/test_exact"),
    "independent": scaled("methods/independent", "scv, gaps, queue.rho", "library/test_queue"),
    "Allen-Cunneen": scaled("methods/independent", "scv, queue.servers", "library/test_servers"),
    "pk": scaled("methods/pk", "limit, queue.rho", "library/test_queue"),
    "zhou_gans": scaled(
        "methods/zhou_gans", "zhou_gans_wait(suppliers, queue.rho)", "library/test_queue"
    ),
    "renewal": scaled(
        "methods/renewal/__init__", "curves[0].variability(queue.rho)", "library/test_queue"
    ),
    "GI/GI/1": scaled(
        "methods/renewal/mixed_erlang", "phases / self._service.rate", "library/test_renewal"
    ),
    "spitzer": scaled(
        "methods/spitzer/__init__", "self.predictor.mean_wait(", "library/test_queue"
    ),
    "spitzer stock": scaled(
        "methods/spitzer/population", "rho * wait  #", "spitzer/test_recursion"
    ),
    "Eq. 1": scaled("queueing/classical", "mean_service * rho * (1 + scv)", "library/test_queue"),
    "Eq. 1, inverted": scaled("queueing/classical", "2 * (1 - rho) * wait", "library/test_queue"),
    "GI/M/1": scaled(
        "queueing/classical", "mean_service * gaps.laplace(idle)", "library/test_renewal"
    ),
    "fit": scaled("statistics/curves", "best)\n", "library/test_fitting"),
    "estimated mean": scaled(
        "statistics/estimation/summary", "sections.mean,\n", "library/test_estimation"
    ),
    "estimated c2": scaled(
        "statistics/estimation/summary", "float(products[0])", "library/test_estimation"
    ),
    "estimated lag 1": scaled(
        "statistics/estimation/summary", "float(autocorrelation[0]),", "library/test_estimation"
    ),
    "estimated I_x": scaled(
        "statistics/estimation/limit", "float(slopes[chosen]) if", "library/test_estimation"
    ),
    "fitted model": scaled(
        "statistics/hidden_erlang", "best.means * times", "uncertainty/test_fitted_model"
    ),
    "exact I_x": scaled("models/process", "long_run / square", "library/test_processes"),
    "Eq. 9": scaled("queueing/stock", "costs.backorder * backorders)", "library/test_inventory"),
    "Eq. 9, one level": scaled(
        "queueing/stock", "costs.holding * (level", "library/test_inventory"
    ),
    "Eq. 10": scaled("queueing/stock", "self.holding / (", "library/test_inventory"),
    "a log's shuffled_service": Fault(
        "methods/shuffled_service",
        "service.shuffled",
        "service.shuffled, arrivals=queue.arrivals.shuffled",
        "library/test_log_shuffles",
    ),
    "a log's shuffled_arrivals": Fault(
        "methods/shuffled_arrivals",
        "arrivals.shuffled",
        "arrivals.shuffled, service=queue.service.shuffled",
        "library/test_log_shuffles",
    ),
    "a sweep of a log": Fault(
        "study/sweeps/solving",
        "results.rows,",
        "[row for row in results.rows if row.rho or not row.arrivals],",
        "sweeps/test_logs",
    ),
    "patience without censoring": Fault(
        "statistics/patience", "served[served > 0]", "served[:0]", "library/test_call_centres"
    ),
    "traffic of plain copies": Fault(
        "queueing/traffic",
        "local_share(self._dispersion, factor)",
        "1",
        "library/test_call_centres",
    ),
    "servers without wrap-up": Fault(
        "study/replay/desk", "share * scale", "0 * scale", "library/test_call_centres"
    ),
    "load of other servers": Fault(
        "intervals/decisions",
        "log.rho * log.servers / servers",
        "log.rho",
        "uncertainty/test_widths",
    ),
    "narrow process intervals": Fault(
        "statistics/jackknife", "= t_quantile(", "= 0.81 * t_quantile(", "uncertainty/test_widths"
    ),
    "narrow half-widths": Fault(
        "statistics/intervals",
        "t_quantile(count - 1)",
        "0.81 * t_quantile(count - 1)",
        "uncertainty/test_widths",
    ),
}


def failing_test(fault, cache):
    with TemporaryDirectory() as copy:
        Project(Path(copy))
        path = Path(copy, "src", "corrq", f"{fault.module}.py")
        before, found, after = path.read_text("utf-8").rpartition(fault.text)
        assert found, f"{fault.module} no longer holds {fault.text}"
        path.write_text(before + fault.replacement + after, "utf-8")
        command = [
            sys.executable,
            "-m",
            "pytest",
            "-xq",
            "-rf",
            "--tb=no",
            f"tests/{fault.tests}.py",
        ]
        environment = os.environ | {"PYTHONPATH": f"{copy}/src", "NUMBA_CACHE_DIR": cache}
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    failed = re.search(r"^FAILED \S+::(\S+)", done.stdout, re.MULTILINE)
    return failed and failed[1]


if __name__ == "__main__":
    survivors = []
    with TemporaryDirectory() as cache:
        for name in sys.argv[1:] or FAULTS:
            test = failing_test(FAULTS[name], cache)
            print(f"{name}: {test or 'NO TEST FAILED'}", flush=True)
            survivors += [] if test else [name]
    sys.exit(f"Not noticed: {', '.join(survivors)}" if survivors else 0)
