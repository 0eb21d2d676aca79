"""Merge users' settings over the defaults, and check the result."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from corrq._support.errors import CorrqError
from corrq._support.messages import argument, checked
from corrq.plugins import load_plugins
from corrq.study.config.fields import Several
from corrq.study.config.files import Settings, nested
from corrq.study.config.model import Case, Config
from corrq.study.config.sweeps import steps_of

_EITHER = {"scale": "mean", "mean": "scale"}  # the two ways to scale a Weibull distribution


def merge(base: Any, overlay: Any, path: str = "") -> Any:
    """Mappings merge and all else replaces. So does a new `kind`, and null removes a key.

    A list's entries are keys too, as in `rates.1` or `rates[1]`. `path` names `base` in an error.
    """
    if not isinstance(overlay, Mapping):
        return overlay
    if isinstance(base, list) and overlay and all(str(key).isdecimal() for key in overlay):
        changes = {
            str(position_in(base, str(key), f"{path}{key}")): overlay[key] for key in overlay
        }
        entries = {str(position): entry for position, entry in enumerate(base)}
        return list(merge(entries, changes, path).values())
    if not isinstance(base, Mapping) or overlay.get("kind", base.get("kind")) != base.get("kind"):
        base = {}
    merged = {key: value for key, value in base.items() if _EITHER.get(key) not in overlay}
    for key, value in overlay.items():
        name, *positions = steps_of(str(key))
        if "[" in str(key) and isinstance(merged.get(name), list):
            merged[name] = merge(merged[name], nested(positions, value), f"{path}{name}.")
        elif value is None:
            merged.pop(key, None)
        else:
            merged[str(key)] = merge(base.get(key), value, f"{path}{key}.")
    return merged


def position_in(entries: list[Any], step: str, key: str) -> int:
    """The position that one step of a dotted key names."""
    if not (step.isdecimal() and int(step) < len(entries)):
        raise CorrqError(
            f"{key}: there is no entry {step} in a list of {len(entries)}; count from 0"
        )
    return int(step)


def effective_config(
    defaults: Settings, overlays: Iterable[Settings], *, needs_data: bool = True
) -> Config:
    """The checked configuration. An overlay that adds or removes a case need not touch `select`."""
    settings = defaults
    for overlay in overlays:
        # A section whose keys are all commented out reads as null, and changes nothing.
        overlay = {k: v for k, v in overlay.items() if v is not None or k not in defaults}
        before, settings = settings, merge(settings, overlay)
        old, new, select = before["cases"], settings["cases"], settings["select"]
        if "select" not in overlay and isinstance(old, dict) and isinstance(new, dict):
            names = select if isinstance(select, list) else str(select).split(",")
            kept = [name for name in names if str(name) in new or str(name) not in old]
            settings["select"] = kept + [n for n in new if n not in old and n not in kept]
    _drop_stale_titles(settings, defaults)
    load_plugins(argument("plugins", settings.get("plugins", []), Several[str]))
    try:
        config = checked(Config.model_validate, settings)
        for name, case in config.selected.items():
            if needs_data:
                check_files(case, f"cases.{name}.")
    except CorrqError as error:
        raise CorrqError(f"configuration: {error}") from None
    return config


def _drop_stale_titles(settings: Settings, defaults: Settings) -> None:
    """A default title is no title for a case that has been given another service."""
    for name, default in defaults["cases"].items():
        case = settings["cases"].get(name) if isinstance(settings["cases"], dict) else None
        is_changed = isinstance(case, dict) and case.get("service") != default["service"]
        if case and is_changed and case.get("title") == default.get("title"):
            case.pop("title", None)


def check_files(case: Case, root: str = "") -> None:
    for arrivals, trace in case.traces.items():
        path, key = Path(trace.path), f"arrivals[{arrivals}].process" if arrivals else "service"
        if path.is_dir():
            raise CorrqError(f"{root}{key}.path = {path}: that is a folder; name a file inside it")
        if path.exists() and not path.is_file():
            raise CorrqError(
                f"{root}{key}.path = {path}: that is a pipe or a device, and the pipeline reads "
                "its data more than once; save them to a file, or use corrq analyze"
            )
        if not path.is_file():
            raise CorrqError(
                f"{root}{key}.path = {trace.path}: there is no such file; a relative path counts "
                "from the configuration file's folder"
            )
