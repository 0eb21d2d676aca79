"""Run the pipeline on a real single-node Slurm, and compare its results with a local run's.

    apt-get install --no-install-recommends munge slurmctld slurmd slurm-client
    .venv/bin/python tests/cluster/real_slurm.py

The daemons listen on free loopback ports, and keep their configuration, key and state in a
temporary folder. A Slurm that is already set up on the machine is neither read nor reached.
"""

import getpass
import ipaddress
import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from robustness.mishaps import failing_once
from running import SMALL, pipeline, published_files

VARY = {"service.distributions[0].value": [0.01, 0.02, 0.04], "stock.backorder": [5, 50]}
SWEEP = {"case": "suppliers", "vary": VARY, "points_per_job": 3}
STUDY = {"simulation": SMALL, "select": ["suppliers"], "sweeps": {"costs": SWEEP}}
SPLIT_STUDY = STUDY | {
    "simulation": SMALL | {"jobs": 2},
    "sweeps": {"costs": SWEEP | {"points_per_job": 1}},
}
FAILING_RULE = "simulate_waits"

SLURM_CONF = """\
ClusterName=corrq
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName={host} NodeAddr={address} CPUs=2 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES State=UP
"""


def main():
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that this too stops the daemons
    os.environ["PATH"] += os.pathsep + "/usr/sbin"
    missing = [name for name in ("munged", "slurmctld", "slurmd", "srun") if not shutil.which(name)]
    if missing:
        sys.exit(f"Not installed: {', '.join(missing)}.\n\n{__doc__}")

    with TemporaryDirectory(prefix="corrq-slurm-") as name:
        folder = Path(name)
        with private_slurm(folder):
            print(f"Started {ask('sinfo', '--version')}. The run takes a few minutes.", flush=True)
            started = time.monotonic()
            profile = ["--workflow-profile", "workflow/profiles/slurm"]
            environment = failing_once(FAILING_RULE, folder)
            pipeline(folder / "on slurm", SPLIT_STUDY, *profile, env=environment, timeout=1800)
            print(f"The run took {time.monotonic() - started:.0f} s.")
            check_jobs()
        print("Stopped the daemons.", flush=True)
        pipeline(folder / "local", STUDY)
        check_results(published_files(folder / "on slurm"), published_files(folder / "local"))


def check_jobs():
    """By Slurm's own account, one job failed, and succeeded when it came back with more memory."""
    table = ask("squeue", "--noheader", "--states=all", "--sort=i", "--format=%3i %10T %6m %6l %k")
    print(table)
    jobs = [line.split() for line in table.splitlines()]
    (failed,) = [job for job in jobs if job[1] != "COMPLETED"]
    first, retry = [job for job in jobs if job[4] == failed[4]]
    assert first == failed
    assert sum("solve_sweep" in job[4] for job in jobs) == 3
    assert FAILING_RULE in failed[4]
    assert int(retry[2].removesuffix("M")) == 2 * int(failed[2].removesuffix("M"))


def check_results(on_slurm, local):
    assert on_slurm.keys() == local.keys()
    names = [name for name in local if name.endswith(".csv") or name.startswith("tables/")]
    assert {"results.csv", "sweeps/costs.csv"} <= set(names)
    different = [name for name in names if on_slurm[name] != local[name]]
    assert not different, f"These differ from the local run's: {different}"
    print(f"Passed: results.csv and {len(names) - 1} other files have a local run's bytes.")


@contextmanager
def private_slurm(folder):
    """While this lasts, the Slurm commands of this process and its children reach our daemons."""
    configure(folder)
    munge = {"key-file": "key", "socket": "socket", "pid-file": "pid", "seed-file": "seed"}
    munge_options = [f"--{option}={folder}/munge.{ending}" for option, ending in munge.items()]
    with ExitStack() as stack:
        stack.enter_context(daemon(folder, "munged", "--foreground", *munge_options))
        wait_until((folder / "munge.socket").exists, "munged to start", folder)
        daemons = [stack.enter_context(daemon(folder, d, "-D")) for d in ("slurmctld", "slurmd")]
        wait_until(lambda: ask("sinfo", "--noheader", "--format=%T") == "idle", "the node", folder)
        stack.callback(cancel_jobs, folder)
        for process in daemons:
            for connection in psutil.Process(process.pid).net_connections():
                assert ipaddress.ip_address(connection.laddr.ip).is_loopback, connection
        yield


def configure(folder):
    # Slurm cannot be told an address to listen on: it takes that of the machine's name.
    address = socket.gethostbyname(socket.gethostname())
    if not ipaddress.ip_address(address).is_loopback:
        sys.exit(f"This machine's name resolves to {address}, so Slurm would not stay on loopback.")
    folder.chmod(0o711)  # munged insists that the way to its socket is open
    for name in ("state", "spool", "bin"):
        (folder / name).mkdir()
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(os.urandom(128))
    with socket.create_server((address, 0)) as one, socket.create_server((address, 0)) as other:
        ports = one.getsockname()[1], other.getsockname()[1]
    host, user = socket.gethostname().split(".")[0], getpass.getuser()
    conf = folder / "slurm.conf"
    conf.write_text(
        SLURM_CONF.format(host=host, address=address, ports=ports, user=user, folder=folder)
    )

    # Snakemake drops SLURM_CONF before it calls srun, which would then read the machine's own.
    srun = folder / "bin" / "srun"
    real_srun = shlex.quote(shutil.which("srun"))
    srun.write_text(f'#!/bin/sh\nSLURM_CONF={shlex.quote(str(conf))} exec {real_srun} "$@"\n')
    srun.chmod(0o755)
    for name in list(os.environ):
        if name.startswith(("SLURM", "SBATCH_", "SCANCEL_", "SINFO_", "SQUEUE_", "SRUN_")):
            del os.environ[name]
    os.environ.update(SLURM_CONF=str(conf), PATH=f"{srun.parent}{os.pathsep}{os.environ['PATH']}")


@contextmanager
def daemon(folder, *command):
    """A child in a session of its own, so that Ctrl-C leaves it up until the jobs are cancelled."""
    with (folder / f"{command[0]}.log").open("w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(timeout=30)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def cancel_jobs(folder):
    """A job that is still running would outlive slurmd."""
    ask("scancel", "--partition=main")
    wait_until(lambda: not ask("squeue", "--noheader"), "the jobs to end", folder)


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def wait_until(condition, what, folder):
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            logs = [f"{log.name}:\n{log.read_text()}" for log in folder.glob("*.log")]
            sys.exit("\n".join([*logs, f"Gave up waiting for {what}."]))
        time.sleep(0.2)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
