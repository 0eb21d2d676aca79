# What all rules share: the checked configuration, the way a script is run, and care of the folder.

import json
import sys
from pathlib import Path

from snakemake.settings.types import DeploymentMethod

# In a checkout, use the library beside this Snakefile, whether or not one is installed.
SOURCE = Path(workflow.basedir, "src")
if SOURCE.is_dir():
    sys.path.insert(0, str(SOURCE))

from corrq.study.config.files import locate_traces, read_layer
from corrq.study.config.merging import effective_config
from corrq._support.errors import plain_errors
from corrq.workflow.fingerprint import code_hash, content_hash, source_hash
from corrq.workflow.folder import FORMAT_VERSION, HISTORY, Folder, logged_errors
from corrq.workflow.location import ROOT
from corrq.workflow.plan import Plan
from corrq.workflow.runner import check_python_for_cluster, script_runner, warm_script_runner
from corrq.reporting import contents


def users_settings():
    """The user's files and --config, unmerged: Snakemake's merge would mix two kinds' keys."""
    folders = [Path(workflow.workdir_init), Path.cwd()]
    given = workflow.config_settings
    layers = [read_layer(path, folders) for path in given.configfiles]
    return [*layers, locate_traces(dict(given.config), folders)]


with plain_errors():
    plan = Plan(effective_config(read_layer(ROOT / "config.yaml"), users_settings()))
    folder = Folder(dry_run=workflow.output_settings.dryrun) if workflow.is_main_process else None

config.clear()
config.update(plan.settings)

ENVIRONMENT = str(ROOT / "environment.yml")
WAIT_STAGES = ("estimate", "pool_waits", "fit", "approximate", "exact", "spitzer")

# Rules use `shell` and not `script`, which reruns a rule whenever its script is merely touched.
# The paths are in the prefix, so that moving the installation reruns nothing either.
SCRIPT = "run_script {params.settings:q} {input:q} --output {output:q} &>{log:q}"
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
shell.executable("bash")


def set_prefix(bash):
    """Snakemake formats a prefix, and Bash's own braces must stay as they are."""
    shell.prefix("{bash}")


set_prefix(script_runner("python" if USES_CONDA else sys.executable))


def case_of(wildcards):
    """A job's case, if it has one. One of the paper's tables belongs to the case that it shows."""
    number = wildcards.get("number")
    return plan.paper_tables[int(number)].case if number else wildcards.get("case")


def settings(script, **read):
    """A rule's params: its script, just what that reads, and a hash of the code that it runs.

    A callable value is called with the case. A job on a part also gets its replications.
    """

    def for_job(wildcards):
        case = case_of(wildcards)
        with plain_errors():
            values = {key: value(case) if callable(value) else value for key, value in read.items()}
        if "part" in wildcards.keys():
            values.update(plan.runs(wildcards.part))
        return [script, json.dumps({**dict(wildcards), **values, "code": code_hash(script)})]

    return for_job


def stages(*names):
    """A rule's inputs: the case's results from these stages, or from all."""
    return lambda wildcards: plan.stage_files(case_of(wildcards), *names)


def trace_of_part(wildcards):
    return plan.trace_file(wildcards.case, wildcards.part)


def all_traces(wildcards):
    return plan.trace_files(wildcards.case)


def parts(stage):
    return lambda wildcards: plan.part_files(wildcards.case, stage)


def fit_inputs(wildcards):
    exact = ["exact"] if plan.case(wildcards.case)["fit_to"] == "exact" else []
    return plan.stage_files(wildcards.case, "estimate", "pool_waits", *exact)


def memory(wildcards, attempt):
    return attempt * plan.memory_mb(wildcards.case)


def minutes(wildcards, attempt):
    return attempt * plan.minutes(wildcards.case, wildcards.get("part"))


def case_files(folder, names, endings):
    return [f"results/{folder}/{{case}}-{name}.{end}" for name in names for end in endings]


def reported_figures(names):
    """A case's figures, of which `snakemake --report` shows the PNG files."""
    shown = [
        report_figure(path, name)
        for name, path in zip(names, case_files("figures", names, ["png"]))
    ]
    return shown + case_files("figures", names, ["svg", "pdf"])


def report_figure(path, name):
    return report(path, category="{case}", labels={"figure": name})


def for_report(path):
    return report(path, category="All cases")


def one_of(names):
    return "|".join(names) or "(?!)"


wildcard_constraints:
    case=one_of(plan.cases),
    part=one_of(plan.parts),
    number=one_of([f"{number:02}" for number in plan.paper_tables]),


onstart:
    pending = list(workflow.dag.needrun_jobs())
    local = sum(job.is_local for job in pending)
    with plain_errors():
        if local < len(pending) and not workflow.touch:
            check_python_for_cluster()
        written = [str(path) for job in pending for path in (*job.output, *job.log)]
        folder.start(written, plan.current_files(), plan.cases)
    if not (USES_CONDA or workflow.touch):
        set_prefix(warm_script_runner(local))


onerror:
    logs = [str(path) for job in workflow.dag.needrun_jobs() for path in job.log]
    for message in logged_errors(logs):
        print(message, file=sys.stderr)
