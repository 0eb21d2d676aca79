"""Refuse a table that has a row for each event in a job's life, where one for each job is due."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np

from corrq._support.errors import CorrqError
from corrq.data.context import Context, listed, quoted
from corrq.data.table import InputTable
from corrq.data.values.cells import folded, holds_stamps, is_number

_MOST_COLUMNS = 40
_MOST_EVENTS = 20
_ID = re.compile(r"(?i:(?<![a-z])(id|case)$)|[a-z]I[dD]$")
_BEGINS = re.compile(r"start|begin|began|arriv|enter|submit|queued|running|open|creat|\bin\b", re.I)
_ENDS = re.compile(r"complet|finish|(?<![a-z])(end|out\b)|stop|done|depart|exit|leav|clos", re.I)


def refuse_event_rows(table: InputTable, context: Context) -> None:
    """Look for ids that stand in several rows, each with another event, beside one stamp.

    Rows of that shape can also be the stages of a job, each with a duration of its own. So where
    another column could be that, the events must be named like a beginning and an end.
    """
    reading, sample = context.reading, table.sample[:_MOST_COLUMNS]
    is_timed = reading.end is not None and reading.end != reading.start
    if is_timed or len(sample) < 3 or len(sample[0]) < 50:
        return
    counts = [len(set(cells)) for cells in sample]
    repeating = [i for i, count in enumerate(counts) if 10 <= count <= len(sample[i]) / 1.5]
    ids = [i for i in repeating if _ID.search(table.names[i]) or _ids(sample[i])]
    if reading.column is not None:
        ids = [
            i for i in ids if folded(str(reading.column)) in (folded(table.names[i]), f"{i + 1}")
        ]
    events = [i for i, count in enumerate(counts) if 2 <= count <= _MOST_EVENTS]
    stamps = [i for i, cells in enumerate(sample) if ids and events and _times(cells)]
    for job, event in product(ids, events) if stamps else ():
        lives = defaultdict(list)
        for name, happening in zip(sample[job], sample[event], strict=True):
            lives[name].append(happening)
        others = {*table.numeric} - {job, event, *stamps}
        is_named = not (others and reading.where) and _begin_and_end(list(lives.values()))
        is_bare = (
            not others and len({*stamps} - {job}) == 1 and _follow_one_sequence([*lives.values()])
        )
        if job != event and {*stamps} - {job} and (is_named or is_bare):
            kinds = listed([quoted(x) for x in dict.fromkeys(sample[event])], 6)
            otherwise = f" If a column holds durations, {context.remedy(column=None)} to it."
            raise CorrqError(
                f"There is a row for each event, not for each job: a value of "
                f"{quoted(table.label(job))} stands in several rows, where "
                f"{quoted(table.label(event))} is {kinds}. Pivot the table to a row for each job "
                f"and a column for each event, and then {context.remedy(start=None, end=None)}."
                + (otherwise if others else "")
            )


def _ids(cells: Sequence[str]) -> bool:
    """Ids are text or whole numbers, and the rows of one id lie close together."""
    if holds_stamps(cells[:20]) or any(
        re.fullmatch(r"[\d.,]*[:.,][\d:.,]*", x) for x in cells[:20]
    ):
        return False
    places = defaultdict(list)
    for place, cell in enumerate(cells):
        places[cell].append(place)
    numbers = [int(cell) for cell in places if cell.isdecimal() and len(cell) < 19]
    is_close = np.median([x[-1] - x[0] for x in places.values() if x[1:]]) < len(cells) / 8
    return bool(is_close or not numbers or numbers == sorted(numbers))


def _times(cells: Sequence[str]) -> bool:
    """Are these stamps, times of day, or numbers that grow through the file?"""
    if holds_stamps(cells[:20]) or all(re.match(r"\d\d?:\d\d", cell) for cell in cells[:20]):
        return True
    if not all(is_number(cell) for cell in cells[:20]):
        return False
    numbers = [float(cell) for cell in cells if re.fullmatch(r"[0-9]+\.?[0-9]*", cell)]
    steps = np.diff(numbers)
    are_row_numbers = (steps == 1).all()
    return bool(not are_row_numbers and np.sum(steps > 0) > 1.5 * np.sum(steps < 0) + 10)


def _begin_and_end(lives: Sequence[list[str]]) -> bool:
    """Do most ids end as often as they begin?"""
    happenings = {happening for life in lives for happening in life}
    ends = set(filter(_ENDS.search, happenings))
    begins = set(filter(_BEGINS.search, happenings - ends))
    tallies = (([life.count(x) for x in begins], sum(map(life.count, ends))) for life in lives)
    return sum(ended > 0 and ended in begun for begun, ended in tallies) > 0.7 * len(lives)


def _follow_one_sequence(lives: Sequence[list[str]]) -> bool:
    """Do most ids have the same first event, and then others, each once?"""
    firsts = [life[0] for life in lives]
    usual = max(set(firsts), key=firsts.count)
    regular = sum(life[0] == usual and 1 < len(life) == len(set(life)) for life in lives)
    return regular > 0.7 * len(lives)
