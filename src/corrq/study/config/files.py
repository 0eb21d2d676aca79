"""Read configuration files and `--config` arguments. Nothing here needs more than YAML."""

import json
import math
import os
import re
import sys
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import yaml

from corrq._support.errors import CorrqError
from corrq._support.text import read_text

Settings = dict[str, Any]


#: Room for three matrices of the largest size. These bound the time and memory that reading takes.
MAX_BYTES = 40_000_000
MAX_VALUES = 3_100_000
MAX_REPEATED = 100_000  # values that aliases add
MAX_DEPTH = 50
_DATA_HINT = " If it holds data, give it to `corrq analyze`."

if TYPE_CHECKING or not yaml.__with_libyaml__:
    from yaml import SafeLoader
else:
    from yaml import CSafeLoader as SafeLoader


class _Loader(SafeLoader):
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


def parse_yaml(text: str, source: str, *, is_file: bool = False) -> Any:
    """The value of a piece of YAML. `source` names it in an error."""
    try:
        _check_size(text, source, is_file)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        mark = error.problem_mark
        is_tab = mark is not None and text[mark.index : mark.index + 1] == "\t"
        hint = "Indent with spaces, not tabs" if is_tab else "Mend the YAML"
        raise CorrqError(f"{source}{line}: {error.problem}. {hint}.") from None
    except CorrqError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise CorrqError(f"{source} is not valid YAML: {error}") from None


def _check_size(text: str, source: str, is_file: bool) -> None:
    """Count the values without building them: ten lines of aliases can stand for a billion."""
    count = repeated = 0
    opened: list[tuple[str | None, int]] = []
    sizes: dict[str | None, float] = {}
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = count - start
        if not isinstance(event, yaml.NodeEvent):
            continue
        is_empty = isinstance(event, yaml.ScalarEvent) and event.value in ("", "~", "null")
        if is_file and not (count or is_empty or isinstance(event, yaml.MappingStartEvent)):
            raise CorrqError(f"{source} must hold keys with values, such as `seed: 1`.{_DATA_HINT}")
        if isinstance(event, yaml.AliasEvent):
            size = int(min(sizes.get(event.anchor, 1), MAX_VALUES))
            repeated += size
        elif isinstance(event, yaml.ScalarEvent):
            sizes[event.anchor] = size = 1 + len(event.value) // 100
        else:
            opened.append((event.anchor, count))
            sizes[event.anchor], size = math.inf, 1  # an alias within it would have no end
        count += size
        if repeated > MAX_REPEATED:
            raise CorrqError(
                f"{source}: its YAML aliases repeat more than {MAX_REPEATED:,} values, or contain "
                "themselves. Remove the nested aliases."
            )
        if count > MAX_VALUES or len(opened) > MAX_DEPTH:
            raise CorrqError(
                f"{source} has more than {MAX_VALUES:,} values or {MAX_DEPTH} levels.{_DATA_HINT}"
            )


def read_layer(path: Path, folders: Sequence[Path] = ()) -> Settings:
    """One file's settings. A relative trace path is sought beside the file, then in `folders`."""
    if path.is_file() and (size := path.stat().st_size) > MAX_BYTES:
        raise CorrqError(
            f"{path} has {size / 1e6:,.0f} MB, and the limit for a configuration is "
            f"{MAX_BYTES / 1e6:.0f} MB.{_DATA_HINT}"
        )
    text = read_text(path)
    if "\xa0" in text:  # text copied from a web page has these where YAML needs plain spaces
        text = re.sub(r"(?m)(?:^|(?<=[:,-]))[ \xa0]+", lambda spaces: " " * len(spaces[0]), text)
    settings = parse_yaml(text, str(path), is_file=True) or {}
    if not text.isascii():
        _warn_of_guessed_code_page(path, settings)
    return locate_traces(settings, [path.parent, *folders])


def _warn_of_guessed_code_page(path: Path, settings: Settings) -> None:
    """Nothing in a file says which code page it has, so show the user what was read."""
    content = path.read_bytes() if path.is_file() else b""
    is_unicode = b"\0" in content or content.decode(errors="ignore").encode() == content
    values = re.findall(
        r'"((?:[^"\\]|\\.)*)"', json.dumps(settings, ensure_ascii=False, default=str)
    )
    if not is_unicode and (guessed := [value for value in values if not value.isascii()]):
        print(
            f"corrq: warning: {path} is not UTF-8, and was read as Windows-1252. If "
            f"{guessed[0][:60]!r} is garbled, it has another code page: save it as UTF-8.",
            file=sys.stderr,
        )


def parse_assignment(assignment: str) -> Settings:
    """`key=value` from the command line, where the key may be a path such as simulation.jobs."""
    path, equals, text = assignment.partition("=")
    if not equals or not path:
        raise CorrqError(
            f"--config {assignment}: write key=value, as in simulation.customers=1e5. "
            "Put targets before --config."
        )
    return dict(nested(path.split("."), parse_yaml(text, f"--config {assignment}")))


def nested(keys: Sequence[str], value: Any) -> Any:
    """The value under each of the keys in turn."""
    for key in reversed(keys):
        value = {key: value}
    return value


def locate_traces(given: Mapping[str, Any], folders: Sequence[Path]) -> Settings:
    """A copy with the paths of traces and plug-ins made absolute, by the first folder with each."""

    def located(value: Any, key: str) -> Any:
        """`key` is dotted, since a sweep writes its keys so."""
        if isinstance(value, list):
            return [located(item, key) for item in value]
        if isinstance(value, Mapping):
            return {inner: located(item, f"{key}.{inner}") for inner, item in value.items()}
        is_file = key.endswith((".service.path", ".process.path")) or key == ".plugins"
        if not (isinstance(value, str) and (is_file or key.endswith(".servers"))):
            return value
        path = Path(value).expanduser() if value.startswith("~/") else Path(value)
        candidates = [(folder / path).absolute() for folder in folders]
        if not is_file:  # a schedule's file, if there is one of that name
            is_name = not re.search(r":\d\d\s*=|^observed$|^\d+$", value)
            return str(next(filter(os.path.isfile, candidates), value)) if is_name else value
        return str(next(filter(Path.exists, candidates), candidates[0]))

    return located(given, "")
