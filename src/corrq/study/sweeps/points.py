"""From a sweep to its points, each a checked case."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from corrq._support.errors import CorrqError
from corrq._support.messages import checked
from corrq.study.config.merging import check_files, merge, position_in
from corrq.study.config.model import Case, Config
from corrq.study.config.sweeps import Sweep, steps_of


@dataclass(frozen=True)
class Point:
    number: int  # from 1
    values: dict[str, str]  # of each varied key, as JSON
    case: Case

    def __str__(self) -> str:
        return _describe(self.values)


def points_of(name: str, sweep: Sweep, base: Case, *, needs_data: bool = True) -> list[Point]:
    """Raises a `CorrqError` that names the first wrong point and its key."""
    settings = base.model_dump(exclude_none=True)
    paths = {key: steps_of(key) for key in sweep.keys}
    for key, (first, *_) in paths.items():
        if first in Config.model_fields and first not in Case.model_fields:
            raise CorrqError(
                f"sweeps.{name}: {key} is not a key of a case. Set it at the top level, where it "
                "holds for every point"
            )
    points: dict[tuple[str, ...], Point] = {}
    for number, changes in enumerate(sweep.changes(), 1):
        values = {
            key: json.dumps(changes.get(key, _at(settings, path)), ensure_ascii=False)
            for key, path in paths.items()
        }
        try:
            if same := points.get(tuple(values.values())):
                raise CorrqError(f"it repeats point {same.number}; remove one")
            changed = settings
            for key in sorted(changes, key=lambda key: len(paths[key])):  # a whole, then its parts
                changed = _with(changed, paths[key], changes[key], key)
            points[tuple(values.values())] = Point(number, values, _checked(changed, needs_data))
        except CorrqError as error:
            where = f"sweeps.{name}, point {number} ({_describe(values)})"
            raise CorrqError(f"{where}: {error}") from None
    return _without_folder(list(points.values()))


def _checked(settings: Mapping[str, Any], needs_data: bool) -> Case:
    case = checked(Case.model_validate, settings)
    if needs_data:
        check_files(case)
    if (trace := case.traces.get(None)) and trace.by is not None and trace.group is None:
        raise CorrqError("service.by makes several cases; set or vary service.group")
    return case


def _at(settings: Any, path: Sequence[str]) -> Any:
    """The case's own value, for a listed point that leaves this key out."""
    for step in path:
        if isinstance(settings, list):
            settings = {str(place): item for place, item in enumerate(settings)}
        settings = settings.get(step) if isinstance(settings, Mapping) else None
    return settings


def _with(settings: Any, path: Sequence[str], value: Any, key: str) -> Any:
    """A copy with this value merged in, as an overlay's would be."""
    if not path:
        return merge(settings, value)
    step, *rest = path
    if isinstance(settings, list):
        changed = _with(settings[position_in(settings, step, key)], rest, value, key)
        return [changed if place == int(step) else item for place, item in enumerate(settings)]
    if not isinstance(settings := {} if settings is None else settings, Mapping):
        raise CorrqError(f"{key}: {json.dumps(settings)} has no part {step}; shorten the key")
    if rest or step == "kind":  # by itself, a kind keeps the keys beside it
        return {**settings, step: _with(settings.get(step), rest, value, key)}
    return merge(settings, {step: value})


def _without_folder(points: list[Point]) -> list[Point]:
    """Data files go by their paths within the folder that holds them all."""
    folders = {Path(it.path).parent for point in points for it in point.case.traces.values()}
    if not folders:
        return points
    start = json.dumps(os.path.commonpath(list(folders)) + os.sep, ensure_ascii=False)[:-1]
    return [
        replace(point, values={key: text.replace(start, '"') for key, text in point.values.items()})
        for point in points
    ]


def _describe(values: Mapping[str, str]) -> str:
    return ", ".join(
        f"{key} = {text if len(text) <= 60 else f'{text[:57]}...'}" for key, text in values.items()
    )
