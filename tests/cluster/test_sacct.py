"""A run that relies on sacct is warned. Scripts stand in for Slurm; see also real_slurm.py."""

import os

import pytest
from robustness.study import command, corrq_under
from running import call

TRACE = "results/work/suppliers/1-4/trace.npy"
SLURM = {
    "sbatch": "echo 1",
    "scancel": "",
    "scontrol": 'echo "MinJobAge = $MIN_JOB_AGE sec"',
    "sinfo": 'echo "main*"',
    "srun": "",
    "sacctmgr": "",
    "sshare": "",
    "sacct": 'case "$*" in *State*) echo "1|FAILED";; esac',
    "squeue": 'echo "1|FAILED"',
}


@pytest.mark.parametrize(
    ("chosen", "min_job_age", "warnings"),
    [("sacct", 300, 1), ("squeue", 2, 1), ("squeue", 300, 0)],
    ids=["chosen", "fallen back on", "not used"],
)
def test_sacct_comes_with_a_warning(tmp_path, chosen, min_job_age, warnings):
    (tmp_path / "bin").mkdir()
    for name, script in SLURM.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin" / name).chmod(0o755)
    path = f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}"
    flags = [
        *("--workflow-profile", "slurm", "--retries", "0", "--slurm-no-account"),
        *("--slurm-status-command", chosen, "--slurm-init-seconds-before-status-checks", "1"),
        *("--seconds-between-status-checks", "1"),
    ]
    words = command(tmp_path, *flags, targets=[TRACE], program=corrq_under(tmp_path / "python"))
    environment = os.environ | {"PATH": path, "MIN_JOB_AGE": str(min_job_age)}
    environment["SLURM_CONF"] = os.devnull  # so that no real command can reach a real Slurm
    output = call(*words, ok=False, env=environment, timeout=600).stdout
    assert "SLURM status is: 'FAILED'" in output
    assert output.count("does not notice a cancelled job") == warnings
