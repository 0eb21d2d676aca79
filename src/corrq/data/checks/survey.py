"""Keep some rows of the columns that were not asked for, to see what they say about the jobs."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property

import numpy as np
import pyarrow as pa

from corrq._support.errors import CorrqError
from corrq.data.columns import LogField
from corrq.data.context import Context
from corrq.data.table import Array, InputTable, RowBatch, as_text
from corrq.data.values.cells import holds_stamps, stamp_length
from corrq.data.values.stamps import Stamps, epoch_unit, settle_date_order
from corrq.data.values.zones import Clock

_FIRST_ROWS = 20_000
_STRIDE = 101  # After the first rows. A prime keeps out of step with patterns in the file.
_MOST_KINDS = 50
_TIME_WORDS = re.compile(r"time|stamp|date|start|end|epoch|zeit|\bts\b|_at\b|^t?$", re.IGNORECASE)


class ColumnSurvey:
    def __init__(self, table: InputTable, fields: Mapping[str, LogField], context: Context) -> None:
        self.table = table
        self._taken = {index for field in fields.values() for index in field.indices}
        self._context = Context(context.reading, context.caller)  # Its remarks are of no interest.
        self._batches: list[RowBatch] = []
        self._count = 0

    def add(self, batch: RowBatch) -> None:
        size, head = len(batch.places), max(_FIRST_ROWS - self._count, 0)
        others = {i: cells for i, cells in batch.columns.items() if i not in self._taken}
        rows = np.r_[: min(head, size), head:size:_STRIDE]
        self._batches.append(RowBatch(batch.places, others).take(rows))
        self._count += size

    @cached_property
    def rows(self) -> RowBatch:
        columns = {
            index: pa.concat_arrays([as_text(batch.columns[index]) for batch in self._batches])
            for index in self._batches[0].columns
        }
        return RowBatch(np.concatenate([batch.places for batch in self._batches]), columns)

    def name(self, index: int) -> str:
        """Name a column as an option would."""
        return self.table.names[index] or str(index + 1)

    @cached_property
    def stamps(self) -> dict[str, Array]:
        """The instants of each column that holds stamps, by its name."""
        found, names, sample = {}, self.table.names, self.table.sample
        for index in self._batches[0].columns:
            is_epoch = _TIME_WORDS.search(names[index]) and epoch_unit(sample[index][:100])
            if not (is_epoch or holds_stamps(sample[index][:100])):
                continue
            indices = [index]
            if index + 1 in self.rows.columns and _TIME_WORDS.search(names[index + 1]):
                length = stamp_length([cells[0] for cells in sample[index : index + 2]])
                indices = [index, index + 1][:length]
            with suppress(CorrqError):  # What cannot be read shows nothing.
                parser = Stamps(self.table, indices, Clock(), self._context)
                settle_date_order([parser], lambda _: [self.rows], self._context)
                instants = parser.parse(self.rows.joined(indices), self.rows.places)
                if instants.dtype.kind == "M":
                    found["+".join(map(self.name, indices))] = instants
        return found

    @cached_property
    def kinds(self) -> dict[str, tuple[Array, list[str]]]:
        """For each column with a few values, by its name: a code for each row, and the values."""
        found = {}
        for index, cells in self.rows.columns.items():
            is_dated = holds_stamps(self.table.sample[index][:20])
            if len(cells[:1000].unique()) <= _MOST_KINDS and not is_dated:
                coded = cells.dictionary_encode()
                if 1 < len(coded.dictionary) <= _MOST_KINDS:
                    found[self.name(index)] = coded.indices.to_numpy(), coded.dictionary.to_pylist()
        return found
