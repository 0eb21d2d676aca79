"""Run the pipeline as a user does, and read what it wrote."""

import csv
import re
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
CORRQ = [sys.executable, "-P", "-m", "corrq"]
SMALL = {"replications": 4, "customers": 5000, "warmup": 500}


def call(*command, ok=True, **options):
    """Run a command, with its two streams together in `stdout`. No outcome may be a traceback."""
    done = subprocess.run(
        list(map(str, command)),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )
    assert "Traceback" not in done.stdout, done.stdout
    assert (done.returncode == 0) == ok, done.stdout
    return done


def pipeline(directory, config, *arguments, **options):
    """`corrq run` in this folder, with these settings over the defaults."""
    directory.mkdir(parents=True, exist_ok=True)
    path = directory / "mine.yaml"
    path.write_text(yaml.safe_dump(config, sort_keys=False))
    return call(
        *CORRQ, "run", *arguments, "--configfile", path, "--directory", directory, **options
    )


def account(done):
    """Snakemake's own account of a run, which `corrq run` keeps in a file."""
    log = re.search(r"^Full log: (.+)", done.stdout, re.MULTILINE)
    assert log or not re.search(r"^Running \d", done.stdout, re.MULTILINE)
    return Path(log[1]).read_text() if log else done.stdout


def jobs_in(done):
    """The jobs that a run or a dry run lists, as "rule" or "rule:case", without `all`."""
    blocks = re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)+)", account(done), re.MULTILINE)
    cases = [re.search(r"wildcards: case=([\w-]+)", body) for _, body in blocks]
    named = zip(((re.sub(r"_\d+$", "", rule), body) for rule, body in blocks), cases, strict=True)
    return {f"{rule}:{case[1]}" if case else rule for (rule, _), case in named} - {"all"}


def read_csv(path):
    with Path(path).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def published_files(directory):
    """The bytes of every result that a user reads, by name: all but logs and work in progress."""
    results = directory / "results"
    paths = [
        p for name in ("[!.]*.*", "tables/*", "figures/*", "sweeps/*") for p in results.glob(name)
    ]
    return {str(path.relative_to(results)): path.read_bytes() for path in paths}
