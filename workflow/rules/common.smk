# What all rules share: the checked configuration, how a script is run, and when it must be.

import atexit
import functools
import gc
import os
import re
import shlex
import sys
from pathlib import Path

from snakemake.settings.types import DeploymentMethod

# In a checkout, use the library beside this workflow, whether or not one is installed.
SOURCE = Path(str(workflow.current_basedir)).parents[1] / "src"
if SOURCE.is_dir():
    sys.path.insert(0, str(SOURCE))

from corrq._support.errors import plain_errors
from corrq.methods import methods_of
from corrq.paper.published import PUBLISHED
from corrq.study.config.files import locate_traces, read_layer
from corrq.study.config.groups import with_groups, with_servers
from corrq.study.config.merging import effective_config
from corrq.workflow.cluster import SACCT_WARNING, check_python_for_cluster
from corrq.workflow.folder import Folder
from corrq.workflow.job import command_line
from corrq.workflow.location import OVERRIDES, PROGRESS, ROOT, VERDICT
from corrq.workflow.plan import Plan
from corrq.workflow.sweep_plan import SweepPlan
from corrq.workflow.supervision import Supervisor, as_argument, link_to, needs_link
from corrq.workflow.supervision import file_needs_observed, groups_in_file

IS_MAIN = Path(workflow.main_snakefile).resolve() == ROOT / "Snakefile"
IS_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
ENVIRONMENT = str(ROOT / "environment.yml")

if IS_MAIN:  # as in a job, most objects last to the end, and are not worth a search for garbage
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)

if OVERRIDES in os.environ:

    envvars:
        OVERRIDES,


def users_settings():
    """The user's files and --config, unmerged: Snakemake's merge would mix two kinds' keys."""
    folders = [Path(workflow.workdir_init), Path.cwd()]
    if not IS_MAIN:  # a module, whose settings are what its host gave it
        return [locate_traces(config, folders[::-1])]
    given = workflow.config_settings
    layers = [read_layer(path, folders) for path in given.configfiles]
    layers.append(locate_traces(given.config, folders))
    overrides = filter(None, os.environ.get(OVERRIDES, "").split(","))
    return [*layers, *(read_layer(Path(name), folders) for name in overrides)]


GROUPS = {}  # the values of `by` as they were when the run was planned


def groups_of(trace):
    key = trace.model_dump_json(exclude={"group"})
    if key not in GROUPS:
        GROUPS[key] = groups_in_file(trace)
    return GROUPS[key]


with plain_errors():
    # In a module, a rule of the host may have yet to make the data.
    checked = effective_config(
        read_layer(ROOT / "config.yaml"), users_settings(), needs_data=IS_MAIN
    )
    settled = with_servers(with_groups(checked, groups_of), file_needs_observed)
    plan = Plan(settled, needs_data=IS_MAIN, is_job=not workflow.is_main_process)
if IS_MAIN:  # for Snakemake's own report
    config.clear()
    config.update(plan.config.as_settings())


@functools.cache
def supervisor():
    """Made at the first look at a job, because a module or --no-hooks runs no `onstart`."""
    is_real_run = workflow.execution_settings is not None and not workflow.dryrun
    folder = Folder.of_log(Path(rules.estimate.log[0]))  # wherever a module's prefix has put it
    made = Supervisor(plan, folder, is_real_run=is_real_run, is_conda=IS_CONDA)
    if is_real_run and getattr(workflow.executor_settings, "status_command", None) == "sacct":
        logger.warning(SACCT_WARNING)
    if IS_MAIN:  # recover from a kill without --rerun-incomplete or --unlock
        workflow.dag_settings.force_incomplete = True
        if folder.is_locked:
            workflow.persistence.cleanup_locks()
            Path(".snakemake/locks").mkdir(exist_ok=True)  # which that removes
    return made


# Running a script

START = ["python" if IS_CONDA else sys.executable, "-P", str(ROOT / "workflow/job.py")]
#: Every rule's command. The job keeps its own log and receipts, so the command can be pasted.
RUN_SCRIPT = shlex.join(START).replace("{", "{{").replace("}", "}}")
RUN_SCRIPT += " {params} --output {output:q} --log {log:q}"
SCRIPT_RULES = []  # by their names here, which a host may change


def script_file(name, in_rule=None):
    """A rule's first input, its script and plug-ins. Looking it up forces a stale job."""
    in_rule = in_rule or name.removesuffix(".py")
    SCRIPT_RULES.append(in_rule)

    def look_up(wildcards):
        plugins = plan.plugins(name, wildcards.get("case"), wildcards.get("study"))
        code = [ROOT / "scripts" / name, *(link_to(x) if needs_link(x) else x for x in plugins)]
        if workflow.is_main_process:
            with plain_errors():
                force_if_stale(getattr(rules, in_rule), code, wildcards)
        return [ancient(str(path)) for path in code]

    return look_up


def settings(*names, of=None, **values):
    """A rule's parameter: its script's arguments, which are its named inputs and these settings.

    A name is that of a wildcard, or of a setting of the case (see `Plan.setting`). Any other
    setting is given as a value, or as a function of the wildcards.
    """

    def look_up(name, wildcards):
        if name in values:
            return values[name](wildcards) if callable(values[name]) else values[name]
        if name in wildcards.keys():
            return wildcards[name]
        return plan.setting(name, of or wildcards.case, wildcards.get("part"))

    def as_json(wildcards):
        return {name: as_argument(look_up(name, wildcards)) for name in [*names, *values]}

    def arguments(wildcards, input):
        code = [path for path in input if path.endswith(".py")]
        return command_line(code, dict(input.items()), as_json(wildcards))

    arguments.as_json = as_json
    return arguments


def force_if_stale(its_rule, code, wildcards):
    """Force the job, as --forcerun would, unless its receipts hold for its present inputs."""

    def paths(item):
        return list(map(Path, files_of(item, wildcards)))

    inputs = {"script": code} | {name: paths(item) for name, item in its_rule.input.items()}
    params = its_rule.params[0].as_json(wildcards)
    if supervisor().is_stale(params, inputs, paths(its_rule.output), *paths(its_rule.log)):
        workflow.dag.forcefiles.update(files_of(its_rule.output, wildcards))


def files_of(item, wildcards):
    """Those that an input, an output or a log of a rule stands for in one job."""
    found = item(wildcards) if callable(item) else item
    if isinstance(found, str):
        return [found if callable(item) else found.format(**wildcards)]
    return [file for one in found for file in files_of(one, wildcards)]


def asking(megabytes, minutes):
    """A job's resources, as values or functions of the wildcards. Each attempt asks for more."""

    def growing(value):
        return lambda wildcards, attempt: attempt * (value(wildcards) if callable(value) else value)

    return {"mem_mb": growing(megabytes), "runtime": growing(minutes)}


# What a job reads


def results_of(*steps):
    """The files that these steps make for the job's case, if they apply to it."""
    return lambda wildcards: plan.results_of(wildcards.case, *steps)


def every_result(wildcards):
    """Only a run that asks for all of them removes the results of other configurations."""
    with plain_errors():
        supervisor().remove_other_results()
    return [*plan.published(), str(VERDICT)]


def bundled(*patterns):
    """The workflow's own files. Receipts go by their bytes, so touching one reruns nothing."""
    return [ancient(str(path)) for pattern in patterns for path in sorted(ROOT.glob(pattern))]


@functools.cache
def made_by_host(path):
    """A file's name as the rule that makes it spells it, if there is such a rule."""
    names = [] if IS_MAIN else [os.path.relpath(path), str(path)]
    return next((n for n in names if any(rule.is_producer(n) for rule in workflow.rules)), None)


def as_input(path):
    if name := made_by_host(path):
        return local(name)  # which keeps a module's prefix off it
    return ancient(str(link_to(path))) if needs_link(path) else str(path)


def data_file(case, arrivals=None):
    return as_input(plan.data_file(case, arrivals))


def planned_groups(case):
    """The values of `by` that became cases, if the host may change them in the course of a run."""
    if case in checked.cases or not made_by_host(plan.data_file(case)):
        return None
    return groups_of(plan.cases[case].service)


def of_case(function):
    """Call this with the job's case."""
    return lambda wildcards: function(wildcards.case)


def of_part(function):
    return lambda wildcards: function(wildcards.case, wildcards.part)


def of_stream(function):
    return lambda wildcards: function(wildcards.case, wildcards.stream)


def of_batch(function):
    return lambda wildcards: function(plan.sweeps[wildcards.sweep], wildcards.batch)


def batch_data(sweep, batch):
    return [as_input(path) for path in sweep.data_files(batch)]


FOR_TRACES = asking(of_case(plan.memory_mb), lambda job: plan.minutes(job.case, job.get("part")))
FOR_SOLVERS = asking(1000, of_case(plan.solver_minutes))


def for_report(path, case):
    """`snakemake --report` shows each figure's PNG file."""
    labels = {"figure": Path(path).stem.removeprefix(f"{case}-")}
    return report(path, category=case, labels=labels) if path.endswith(".png") else path


def one_of(names):
    return "|".join(names) or "(?!)"


wildcard_constraints:
    case=one_of(plan.cases),
    sweep=one_of(plan.sweeps),
    batch="b[01]*",
    stream="[^/.]+",
    part=one_of(plan.parts),


onstart:
    if not workflow.touch and not all(job.is_local for job in workflow.dag.needrun_jobs()):
        with plain_errors():
            check_python_for_cluster()
            for sweep in plan.sweeps.values():
                sweep.leave_for_jobs()


onerror:
    logs = [str(path) for job in workflow.dag.needrun_jobs() for path in job.log]
    for message in supervisor().logged_errors([] if PROGRESS in os.environ else logs):
        print(message, file=sys.stderr)


class JobWildcards(dict):
    __getattr__ = dict.__getitem__


def rule_graph(wildcards):
    """The rules that a whole run needs, each with those that it reads from.

    `snakemake --rulegraph` finds the same, but takes as long to start as several jobs do.
    """
    ours = {name: getattr(rules, name) for name in SCRIPT_RULES}
    parents = {}

    @functools.cache
    def step_that_makes(path):
        name = next((name for name in ours if ours[name].rule.is_producer(path)), None)
        return name and step_of_job(name, *ours[name].rule.get_wildcards(path).items())

    @functools.cache
    def step_of_job(name, *job):
        step = re.sub(r"_\d+$", "", name)
        read = files_of([item for _, item in ours[name].input.items()], JobWildcards(job))
        makers = {step_that_makes(str(path)) for path in read} - {None}
        parents[step] = sorted(makers.union(parents.get(step, [])))
        return step

    step_of_job("render_report")
    return dict(sorted(parents.items()))
