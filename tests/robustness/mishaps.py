"""Make one rule's job fail or stall, from outside the product.

Bash reads the file that BASH_ENV names before it runs a command, and so before every job.
"""

import os
import shlex
import sys


def before_job(rule, commands, folder):
    """An environment in which every job of this rule first runs these shell commands."""
    script = folder / "mishap.sh"
    script.write_text(f'case $BASH_EXECUTION_STRING in *"/logs/{rule}"[/.]*) {commands};; esac\n')
    return os.environ | {"BASH_ENV": str(script)}


def failing_once(rule, folder):
    """An environment in which the first job of this rule fails, and no other."""
    mark = shlex.quote(str(folder / "has-failed"))
    return before_job(rule, f"mkdir {mark} 2>/dev/null && exit 1", folder)


def stalling(rule, mark):
    """An environment in which this rule's job writes its output, makes `mark`, and never ends."""
    # One process marks and waits, so that no signal can fall between the two.
    program = "import os, sys, time; os.mkdir(sys.argv[1]); time.sleep(3600)"
    stall = shlex.join(["exec", sys.executable, "-c", program, str(mark)])
    return before_job(rule, f"trap {shlex.quote(stall)} EXIT", mark.parent)
