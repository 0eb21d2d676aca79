"""Read configuration files and `--config` arguments. Nothing here needs more than YAML."""

import re
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

import yaml

from corrq._support.errors import CorrqError
from corrq._support.text import read_text

Settings = dict[str, Any]


class _Loader(yaml.SafeLoader):
    """YAML without surprises: `no`, `010`, `1:30` and dates stay text, and `1e6` is a number."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != "tag:yaml.org,2002:merge":
                if key.value in seen:
                    problem = f"the key {key.value} is there twice, so one would be ignored"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
                key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)


for _tag, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]*)",
    "float": r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), None)


def parse_yaml(text: str, source: str) -> Any:
    """The value of a piece of YAML. `source` names it in an error."""
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "Indent with spaces, not tabs" if "\\t" in str(error.problem) else "Mend the YAML"
        raise CorrqError(f"{source}{line}: {error.problem}. {hint}.") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise CorrqError(f"{source} is not valid YAML: {error}") from None


def read_layer(path: Path, folders: Sequence[Path] = ()) -> Settings:
    """One file's settings. A relative trace path is sought beside the file, then in `folders`."""
    # Text copied from a web page often has no-break spaces where YAML needs plain ones.
    spacing = r"(?m)(?:^|(?<=[:,-]))[ \xa0]+"
    text = re.sub(spacing, lambda spaces: " " * len(spaces[0]), read_text(path))
    settings = parse_yaml(text, str(path))
    if settings is None:
        return {}
    if not isinstance(settings, dict):
        raise CorrqError(f"{path} must hold keys with values, such as `seed: 1`.")
    return locate_traces(settings, [path.parent, *folders])


def parse_assignment(assignment: str) -> Settings:
    """`key=value` from the command line, where the key may be a path such as simulation.jobs."""
    path, equals, text = assignment.partition("=")
    if not equals or not path:
        raise CorrqError(
            f"--config {assignment}: write key=value, as in simulation.customers=1e5. "
            "Put targets before --config."
        )
    settings: Settings = parse_yaml(text, f"--config {assignment}")
    for key in reversed(path.split(".")):
        settings = {key: settings}
    return settings


def locate_traces(settings: Settings, folders: Sequence[Path]) -> Settings:
    """Make each trace's path absolute, in place, by the first of the folders that holds it."""
    cases = settings.get("cases")
    for case in cases.values() if isinstance(cases, Mapping) else ():
        service = case.get("service") if isinstance(case, Mapping) else None
        if isinstance(service, dict) and isinstance(service.get("path"), str):
            path = Path(service["path"])
            if service["path"].startswith("~/"):
                path = path.expanduser()
            candidates = [(folder / path).absolute() for folder in folders]
            service["path"] = str(next(filter(Path.exists, candidates), candidates[0]))
    return settings
