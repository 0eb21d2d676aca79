"""`corrq diff`: two results folders side by side. Only their published files are read."""

import csv
import json
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from corrq._support.errors import CorrqError, say_safely
from corrq._support.files import csv_text, write
from corrq.reporting.words.numbers import number, percent
from corrq.study.changes import Change, Key, StoredRun, StoredValue, changes_between
from corrq.study.rows import KEYS
from corrq.workflow import other_runs
from corrq.workflow.folder import FORMAT_VERSION

_MOST_SETTINGS, _MOST_CASES, _MOST_VALUES = 12, 8, 32  # which fill two screens


def diff(before: Path, after: Path, out: Path | None) -> None:
    folders = _results_in(before), _results_in(after)
    if out and any(out.resolve().is_relative_to(folder.resolve()) for folder in folders):
        raise CorrqError(f"--out {out} is among the results, which stay as they are. Name another.")
    (old_record, old), (new_record, new) = map(_read, folders)
    changes = list(changes_between(old, new))
    if out:
        write(out, _as_csv(changes))
    lines = [*_inputs_that_differ(old_record, new_record), "", *_values_that_differ(changes)]
    if min(old.replications, new.replications) == 1:
        lines.append("One replication gives no half-widths, so its noise counts as change.")
    say_safely("\n".join("".join(filter(str.isprintable, line)) for line in lines))


def _results_in(folder: Path) -> Path:
    """A run's folder, or the folder `results` itself under any name."""
    if not folder.is_dir():
        raise CorrqError(f"{folder} is not a folder. Name one that holds corrq's results.")
    for results in (folder / "results", folder):
        if any((results / name).exists() for name in ("provenance.json", ".corrq.json")):
            return results
    raise CorrqError(f"{folder} holds no results of corrq. Name a run's --directory or --out.")


def _read(results: Path) -> tuple[dict[str, Any], StoredRun]:
    """The provenance and the values."""
    path = results / "provenance.json"
    try:
        record = json.loads(path.read_bytes())
        if (version := record["format_version"]) not in range(1, FORMAT_VERSION + 1):
            raise CorrqError(
                f"{results} has the format {version}, and this corrq reads 1 to {FORMAT_VERSION}. "
                "Upgrade corrq."
            )
        if record.get(other_runs.KEY):
            raise CorrqError(
                f"{results} is unfinished: its files come from more than one run. "
                "Run it to its end, with no target."
            )
        settings = record["config"]["simulation"]
        customers = settings["replications"] * settings["customers"]
        sampled_share = min(settings.get("estimate_from", customers) / customers, 1)
        run = StoredRun({}, settings["replications"], sampled_share)
        for sweep in (None, *record["config"].get("sweeps", ())):
            path = results / (f"sweeps/{sweep}.csv" if sweep else "results.csv")
            for case, key, reading in _rows(path, sweep):
                run.cases.setdefault(case, {})[key] = reading
    except FileNotFoundError:
        raise CorrqError(
            f"{results} is unfinished: it has no {path.name}. Run it to its end, with no target."
        ) from None
    except CorrqError:
        raise
    except (ValueError, TypeError, KeyError, csv.Error):
        raise CorrqError(f"{path} is not as corrq wrote it. Delete it, and run again.") from None
    return record, run


def _rows(path: Path, sweep: str | None) -> Iterator[tuple[str, Key, StoredValue]]:
    """A sweep's point is a case, named by the sweep and the values of its varied keys."""
    with path.open(encoding="utf-8-sig", newline="") as stream:
        rows = csv.reader(stream)
        columns: list[str] = next(rows, [])
        varied = sorted(columns[: columns.index("case")])
        for cells in rows:
            row = dict(zip(columns, cells, strict=True))
            case = row["case"]
            if sweep:
                case = " ".join([f"sweep.{sweep}", *(f"{key}={row[key]}" for key in varied)])
            half_width = float(row["half_width"]) if row["half_width"] else None
            key = Key(*(row[column] for column in Key._fields))
            yield case, key, StoredValue(float(row["value"]), half_width)


def _as_csv(changes: Sequence[Change]) -> str:
    records = (one._asdict() | one.key._asdict() | {"change": _difference(one)} for one in changes)
    return csv_text([*KEYS, "before", "after", "change", "verdict"], records)


def _difference(change: Change) -> float | None:
    if change.before is None or change.after is None:
        return None
    return 0.0 if change.after == change.before else change.after - change.before  # both may be inf


def _inputs_that_differ(before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[str]:
    def parts(record: Mapping[str, Any]) -> dict[str, Any]:
        code = {key: record[key] for key in record if key not in ("config", "seed", "data_sha256")}
        return {"Settings": record["config"], "Code": code, "Data": record.get("data_sha256", {})}

    for (title, old), new in zip(parts(before).items(), parts(after).values(), strict=True):
        lines = list(_differences(old, new, ""))
        yield f"{title}:" if lines else f"{title}: the same."
        yield from lines[:_MOST_SETTINGS]
        if len(lines) > _MOST_SETTINGS:
            yield f"  and {len(lines) - _MOST_SETTINGS:,} more, in provenance.json"


def _differences(before: Any, after: Any, path: str) -> Iterator[str]:
    """Each by the dotted path that --config takes."""
    if isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        before, after = dict(enumerate(before)), dict(enumerate(after))
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            yield from _differences(before.get(key), after.get(key), f"{path}.{key}")
    elif before != after:
        yield f"  {path[1:]}: {_shortened(before)} → {_shortened(after)}"


def _shortened(setting: Any) -> str:
    text = "none" if setting is None else json.dumps(setting, ensure_ascii=False)
    return text if len(text) <= 48 else f"{text[:20]}...{text[-25:]}"


def _values_that_differ(changes: Sequence[Change]) -> Iterator[str]:
    """By case, with the largest change first. A sweep's points stand together."""
    groups: dict[str, list[Change]] = {}
    for change in sorted(changes, key=_size, reverse=True):
        groups.setdefault(change.case.partition(" ")[0], []).append(change)
    moved = [name for name in groups if {one.verdict for one in groups[name]} - {"same", "noise"}]
    for name in moved[:_MOST_CASES]:
        yield f"{name}: {_tally(groups[name])}"
        shown = [one for one in groups[name] if one.verdict not in ("same", "noise")]
        if {one.verdict for one in groups[name]} not in ({"added"}, {"removed"}):
            yield from _aligned(shown[: min(_MOST_VALUES // len(moved[:_MOST_CASES]), 16)])
        yield ""
    if len(moved) > _MOST_CASES:
        yield f"{len(moved) - _MOST_CASES:,} more cases differ."
    yield f"In all: {_tally(changes)}"
    if moved:
        yield "The largest changes are shown. --out FILE.csv has every value."
    else:
        yield "No value has changed by more than its noise."


def _size(change: Change) -> tuple[bool, bool, float]:
    """A change counts by its ratio. Diagnostics of a fit, which swing widely, come last."""
    if change.verdict != "changed" or change.before is None or change.after is None:
        return False, False, 0.0
    is_answer = not change.key.quantity.startswith(("ks_", "fit_error"))
    ratio = change.after / change.before if change.before else 0.0
    return True, is_answer, abs(math.log(ratio)) if 0 < ratio < math.inf else 0.0


def _tally(changes: Sequence[Change]) -> str:
    counts: Counter[str] = Counter(change.verdict for change in changes)
    words = {"noise": "within noise", "same": "the same"}
    verdicts = [one for one in ("changed", "added", "removed", "noise", "same") if one in counts]
    return ", ".join(f"{counts[one]:,} {words.get(one, one)}" for one in verdicts) + "."


def _aligned(changes: Sequence[Change]) -> Iterator[str]:
    rows = [_cells(change) for change in changes]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width)
        yield "  " + "  ".join(cells).rstrip()


def _cells(change: Change) -> list[str]:
    case, key, before, after, _ = change
    queue = [key.arrivals, key.rho and f"ρ={key.rho}", key.backorder and f"b={key.backorder}"]
    move = " → ".join("none" if value is None else number(value, 4) for value in (before, after))
    share = ""
    if before and after is not None and math.isfinite(after - before):
        share = percent((after - before) / abs(before))
    point = case.partition(" ")[2]
    return [key.quantity, key.method, " ".join(filter(None, queue)), move, share, point]
