"""A copy of the project that tests may edit."""

import shutil
import sys
from contextlib import contextmanager

import yaml
from running import ROOT, call, jobs_in


class Project:
    def __init__(self, root):
        self.root, self.work = root, root / "work"
        for name in ("src", "scoreboard", "scripts", "workflow", "report"):
            shutil.copytree(ROOT / name, root / name)
        for name in ("Snakefile", "config.yaml", "environment.yml"):
            shutil.copy(ROOT / name, root)

    def snakemake(self, config, *arguments, work=None, **options):
        (self.root / "mine.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        flags = ["--configfile", "mine.yaml", "--directory", work or self.work, "--cores", "2"]
        return call(sys.executable, "-m", "snakemake", *arguments, *flags, cwd=self.root, **options)

    def run(self, config, *arguments, **options):
        return jobs_in(self.snakemake(config, *arguments, **options))

    @contextmanager
    def edited(self, name, addition):
        path = self.root / name
        original = path.read_bytes()
        path.write_bytes(original + addition)
        yield
        path.write_bytes(original)
