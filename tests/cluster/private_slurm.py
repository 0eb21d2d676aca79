"""A Slurm of two nodes with accounting, on this machine, for as long as a test needs it.

The daemons listen on free loopback ports, and keep their configuration, keys, database and state in
one folder. A Slurm or MariaDB that is already set up on the machine is neither read nor reached.
"""

import getpass
import ipaddress
import os
import shlex
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import psutil

PROGRAMS = ("munged", "mariadbd", "mariadb-install-db", "slurmdbd", "slurmctld", "slurmd", "srun")
NODES = ("one", "two")

SLURM_CONF = """\
ClusterName=corrq
SlurmctldHost={host}({address})
SlurmctldPort={ports[slurmctld]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd-%n.pid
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
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost={address}
AccountingStoragePort={ports[slurmdbd]}
AccountingStoragePass={folder}/munge.socket
AccountingStoreFlags=job_comment
NodeName=one NodeHostname={host} NodeAddr={address} Port={ports[one]} CPUs=1 RealMemory=4000
NodeName=two NodeHostname={host} NodeAddr={address} Port={ports[two]} CPUs=1 RealMemory=4000
PartitionName=main Nodes=ALL Default=YES State=UP
"""

SLURMDBD_CONF = """\
DbdHost={host}
DbdAddr={address}
DbdPort={ports[slurmdbd]}
CommunicationParameters=NoInAddrAny
SlurmUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
PidFile={folder}/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost={address}
StoragePort={ports[mariadbd]}
StorageUser=slurm
StoragePass={password}
StorageLoc=accounting
"""

USERS_SQL = "GRANT ALL ON accounting.* TO slurm IDENTIFIED BY '{password}';\n"


@contextmanager
def private_slurm(folder):
    """While this lasts, the Slurm commands of this process and its children reach our daemons."""
    address, ports = configure(folder)
    munge = {"key-file": "key", "socket": "socket", "pid-file": "pid", "seed-file": "seed"}
    munge_options = [f"--{option}={folder}/munge.{ending}" for option, ending in munge.items()]
    database = ["--no-defaults", f"--datadir={folder}/database", f"--user={getpass.getuser()}"]
    install = ["mariadb-install-db", *database, "--skip-test-db", "--skip-name-resolve"]
    subprocess.run(install, check=True, capture_output=True)
    database += [f"--bind-address={address}", f"--port={ports['mariadbd']}", "--skip-name-resolve"]
    database += [f"--socket={folder}/mariadb.socket", f"--init-file={folder}/users.sql"]

    with ExitStack() as stack:

        def serve(name, *command):
            process = psutil.Process(stack.enter_context(daemon(folder, name, command)).pid)
            wait_until(lambda: listens(process, ports[name]), f"{name} to listen", folder)

        stack.enter_context(daemon(folder, "munged", ["munged", "--foreground", *munge_options]))
        wait_until((folder / "munge.socket").exists, "munged to start", folder)
        serve("mariadbd", "mariadbd", *database)
        serve("slurmdbd", "slurmdbd", "-D")
        serve("slurmctld", "slurmctld", "-D")
        for node in NODES:
            serve(node, "slurmd", "-D", "-N", node)
        idle = ["sinfo", "--noheader", "--states=idle", "--responding", "--format=%D"]
        wait_until(lambda: ask(*idle) == str(len(NODES)), "the nodes", folder)
        stack.callback(cancel_jobs, folder)
        yield


def listens(process, port):
    addresses = [connection.laddr for connection in process.net_connections()]
    assert all(ipaddress.ip_address(address.ip).is_loopback for address in addresses), addresses
    return any(address.port == port for address in addresses)


def configure(folder):
    """Returns the address, and each daemon's port."""
    # Slurm cannot be told an address to listen on: it takes that of the machine's name.
    address = socket.gethostbyname(socket.gethostname())
    if not ipaddress.ip_address(address).is_loopback:
        sys.exit(f"This machine's name resolves to {address}, so Slurm would not stay on loopback.")
    folder.chmod(0o711)  # munged insists that the way to its socket is open
    for name in ("state", "bin", *(f"spool-{node}" for node in NODES)):
        (folder / name).mkdir()
    with ExitStack() as stack:
        ports = {
            name: stack.enter_context(socket.create_server((address, 0))).getsockname()[1]
            for name in ("mariadbd", "slurmdbd", "slurmctld", *NODES)
        }
    values = {"folder": folder, "address": address, "ports": ports, "user": getpass.getuser()}
    values |= {"host": socket.gethostname().split(".")[0], "password": os.urandom(16).hex()}
    for name, text in {
        "munge.key": os.urandom(64).hex(),
        "slurm.conf": SLURM_CONF,
        "slurmdbd.conf": SLURMDBD_CONF,  # which slurmdbd seeks beside slurm.conf
        "users.sql": USERS_SQL,
    }.items():
        (folder / name).touch(0o600)
        (folder / name).write_text(text.format(**values))
    use_configuration(folder / "slurm.conf")
    return address, ports


def use_configuration(conf):
    # Snakemake drops SLURM_CONF before it calls srun, which would then read the machine's own.
    srun = conf.parent / "bin" / "srun"
    real_srun = shlex.quote(shutil.which("srun"))
    srun.write_text(f'#!/bin/sh\nSLURM_CONF={shlex.quote(str(conf))} exec {real_srun} "$@"\n')
    srun.chmod(0o755)
    for name in list(os.environ):
        if name.startswith(
            ("SLURM", "SACCT_", "SBATCH_", "SCANCEL_", "SINFO_", "SQUEUE_", "SRUN_")
        ):
            del os.environ[name]
    os.environ.update(SLURM_CONF=str(conf), PATH=f"{srun.parent}{os.pathsep}{os.environ['PATH']}")


@contextmanager
def daemon(folder, name, command):
    """A child in a session of its own, so that Ctrl-C leaves it up until the jobs are cancelled."""
    with (folder / f"{name}.log").open("w") as log:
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
    deadline = time.monotonic() + 180
    while not condition():
        if time.monotonic() > deadline:
            logs = [f"{log.name}:\n{log.read_text()}" for log in folder.glob("*.log")]
            sys.exit("\n".join([*logs, f"Gave up waiting for {what}."]))
        time.sleep(0.2)
