"""Put a fault of 5% into each method, estimator and stock formula, and expect a test to fail.

    .venv/bin/python tests/mutations.py [NAME ...]

Each fault goes into a copy of the library. The tests of the release are left out, since they would
notice any change at all: a test here must know the right value from somewhere else.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]

#: The module, the text to which the factor is applied, and the tests that should notice.
FAULTS = {
    "simulated wait": ("methods/simulation/replications", "float(np.mean(self.means))", "queue"),
    "simulated stock": ("methods/simulation/occupancy", "mean_service / rho", "simulation"),
    "shuffled": ("queueing/queue", "shuffled(self.trace(index), rng)", "queue"),
    "exact, Markovian": ("methods/exact/markov_service", "service.mean / rho", "exact"),
    "exact, suppliers": ("methods/exact/switching_service", "self._mean_gap * self._", "exact"),
    "exact, MAP/MAP/1": ("methods/exact/markov_pair", "self._unit * float(", "arrivals"),
    "Erlang C": ("methods/exact/erlang", "mmc_wait(self", "servers"),
    "Eqs. 5 to 8": ("methods/exact/two_state_mmpp", "in_system / lam", "exact"),
    "independent": ("methods/independent", "scv, gaps, queue.rho", "queue"),
    "Allen-Cunneen": ("methods/independent", "scv, queue.servers", "servers"),
    "pk": ("methods/pk", "limit, queue.rho", "queue"),
    "zhou_gans": ("methods/zhou_gans", "zhou_gans_wait(suppliers, queue.rho)", "queue"),
    "renewal": ("methods/renewal/__init__", "curves[0].variability(queue.rho)", "queue"),
    "GI/GI/1": ("methods/renewal/mixed_erlang", "phases / self._service.rate", "renewal"),
    "spitzer": ("methods/spitzer/__init__", "self.predictor.mean_wait(", "queue"),
    "spitzer stock": ("methods/spitzer/population", "rho * wait  #", "../spitzer/test_recursion"),
    "Eq. 1": ("queueing/classical", "mean_service * rho * (1 + scv)", "queue"),
    "Eq. 1, inverted": ("queueing/classical", "2 * (1 - rho) * wait", "queue"),
    "GI/M/1": ("queueing/classical", "mean_service * gaps.laplace(idle)", "renewal"),
    "fit": ("statistics/curves", "exponent)\n", "fitting"),
    "estimated mean": ("statistics/estimation/summary", "sections.mean,\n", "estimation"),
    "estimated c2": ("statistics/estimation/summary", "float(products[0])", "estimation"),
    "estimated lag 1": (
        "statistics/estimation/summary",
        "float(autocorrelation[0]),",
        "estimation",
    ),
    "estimated I_x": ("statistics/estimation/limit", "float(slopes[chosen]) if", "estimation"),
    "fitted model": (
        "statistics/hidden_erlang",
        "best.means * times",
        "../uncertainty/test_fitted_model",
    ),
    "exact I_x": ("models/process", "long_run / square", "processes"),
    "Eq. 9": ("queueing/stock", "costs.backorder * backorders)", "inventory"),
    "Eq. 9, one level": ("queueing/stock", "costs.holding * (level", "inventory"),
    "Eq. 10": ("queueing/stock", "self.holding / (", "inventory"),
}


def failing_test(module, text, tests):
    with TemporaryDirectory() as copy:
        shutil.copytree(ROOT / "src", Path(copy, "src"))
        path = Path(copy, "src", "corrq", f"{module}.py")
        before, found, after = path.read_text("utf-8").rpartition(text)
        assert found, f"{module} no longer holds {text}"
        path.write_text(f"{before}1.05 * {found}{after}", "utf-8")
        target = f"tests/library/{tests if '/' in tests else f'test_{tests}'}.py"
        command = [sys.executable, "-m", "pytest", "-xq", "-rf", "--tb=no", target]
        environment = os.environ | {"PYTHONPATH": f"{copy}/src", "NUMBA_CACHE_DIR": CACHE}
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    failed = re.search(r"^FAILED \S+::(\S+)", done.stdout, re.MULTILINE)
    return failed and failed[1]


if __name__ == "__main__":
    survivors = []
    with TemporaryDirectory() as CACHE:
        for name in sys.argv[1:] or FAULTS:
            test = failing_test(*FAULTS[name])
            print(f"{name}: {test or 'NO TEST FAILED'}", flush=True)
            survivors += [] if test else [name]
    sys.exit(f"Not noticed: {', '.join(survivors)}" if survivors else 0)
