"""Run the pipeline on a real Slurm, with two nodes and accounting, and compare with a local run.

    apt-get install --no-install-recommends munge slurmctld slurmd slurm-client slurmdbd \\
        mariadb-server
    .venv/bin/python tests/cluster/real_slurm.py
"""

import os
import re
import shlex
import shutil
import signal
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from cluster.private_slurm import NODES, PROGRAMS, ask, private_slurm, wait_until
from robustness.mishaps import before_job, failing_once
from robustness.study import command, in_background
from running import ROOT, SMALL, call, pipeline, published_files

from corrq.workflow.cluster import SACCT_WARNING

VARY = {"service.distributions[0].value": [0.01, 0.02, 0.04], "stock.backorder": [5, 50]}
SWEEP = {"case": "suppliers", "vary": VARY, "points_per_job": 3}
STUDY = {
    "plugins": [str(ROOT / "examples" / "robust_queueing.py")],
    "simulation": SMALL,
    "select": ["suppliers", "ear"],
    "cases": {"ear": {"service": {"kind": "ear"}, "utilizations": [0.5]}},
    "sweeps": {"costs": SWEEP},
}
SPLIT_STUDY = STUDY | {
    "simulation": SMALL | {"jobs": 2},
    "sweeps": {"costs": SWEEP | {"points_per_job": 1}},
}
PROFILE = ["--workflow-profile", "workflow/profiles/slurm"]
TRACE = "results/work/suppliers/1-4/trace.npy"
CANCEL = "scancel $SLURM_JOB_ID; sleep 600"


class Job(NamedTuple):
    state: str
    memory: str
    node: str
    comment: str


def main():
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that this too stops the daemons
    os.environ["PATH"] += os.pathsep + "/usr/sbin"
    if missing := [name for name in PROGRAMS if not shutil.which(name)]:
        sys.exit(f"Not installed: {', '.join(missing)}.\n\n{__doc__}")

    with TemporaryDirectory(prefix="corrq-slurm-") as name:
        folder = Path(name)
        with private_slurm(folder):
            print(f"Started {ask('sinfo', '--version')}. The runs take some minutes.", flush=True)
            run_with_squeue(folder)
            run_with_sacct(folder)
        print("Stopped the daemons.", flush=True)
        pipeline(folder / "local", STUDY)
        check_results(published_files(folder / "on slurm"), published_files(folder / "local"))


def run_with_squeue(folder):
    """One job fails, is cancelled at its second attempt, and succeeds at its third."""
    first, second = (f"mkdir {shlex.quote(str(folder / n))} 2>/dev/null" for n in ("1st", "2nd"))
    mishaps = before_job(
        "estimate/suppliers", f"{first} && exit 1; {second} && {{ {CANCEL}; }}", folder
    )
    done = pipeline(folder / "on slurm", SPLIT_STUDY, *PROFILE, env=mishaps, timeout=1800)
    assert SACCT_WARNING not in done.stdout
    assert "SLURM status is: 'CANCELLED'" in done.stdout

    jobs = accounted_jobs(folder)
    print(*jobs, sep="\n")
    attempts = [job for job in jobs if re.search("estimate.*suppliers", job.comment)]
    assert [job.state.split()[0] for job in attempts] == ["FAILED", "CANCELLED", "COMPLETED"]
    asked = [int(job.memory.removesuffix("M")) for job in attempts]
    assert asked == [attempt * asked[0] for attempt in (1, 2, 3)]
    assert all(job.state == "COMPLETED" for job in jobs if job not in attempts)
    assert sum("solve_sweep" in job.comment for job in jobs) == 3
    assert {job.node for job in jobs} == set(NODES)
    print("Passed with squeue: a failed job and a cancelled one were retried.", flush=True)


def run_with_sacct(folder):
    """The warning is given and is true, and its remedy works. A failed job is retried."""
    work, before = folder / "with sacct", len(accounted_jobs(folder))
    work.mkdir()
    flags = ["--slurm-status-command", "sacct", "--slurm-init-seconds-before-status-checks", "1"]
    same = command(work, *PROFILE, *flags, targets=[TRACE])

    def states():
        return [job.state.split()[0] for job in accounted_jobs(folder)[before:]]

    with in_background(same, work / "output", env=before_job("draw_traces", CANCEL, work)) as run:
        wait_until(states, "the job to be cancelled", folder)
        time.sleep(75)  # in which the plugin asks at least once
        assert states() == ["CANCELLED"], "The plugin is mended: require it, and drop the warning."
        assert run.process.poll() is None
        assert run.output.count(SACCT_WARNING) == 1
        run.stop(signal.SIGINT)
    call(*same, env=failing_once("draw_traces", work), timeout=900)
    assert states() == ["CANCELLED", "FAILED", "COMPLETED"]
    assert (work / TRACE).exists()
    print("Passed with sacct: the run warned, hung, and finished when given again.", flush=True)


def accounted_jobs(folder):
    """Slurm's own account, once no job is left in the queue."""
    wait_until(lambda: not ask("squeue", "--noheader"), "the jobs to end", folder)
    time.sleep(2)  # for slurmdbd to hear of it
    table = ask("sacct", "-X", "--noheader", "--parsable2", "-o", "State,ReqMem,NodeList,Comment")
    return [Job(*line.split("|")) for line in table.splitlines()]


def check_results(on_slurm, local):
    assert on_slurm.keys() == local.keys()
    names = [name for name in local if name.endswith(".csv") or name.startswith("tables/")]
    assert {"results.csv", "sweeps/costs.csv"} <= set(names)
    assert b"ear,poisson,0.5,,mean_wait,robust" in on_slurm["results.csv"]
    assert b"robust" in on_slurm["sweeps/costs.csv"]
    different = [name for name in names if on_slurm[name] != local[name]]
    assert not different, f"These differ from the local run's: {different}"
    print(f"Passed: results.csv and {len(names) - 1} other files have a local run's bytes.")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
