"""Parquet files."""

import re
from collections import defaultdict
from itertools import count
from typing import Any

import numpy as np

from tempfair_core.intake.formats.typed import as_text
from tempfair_core.intake.sheet import Sheet, check_cells

_UNREADABLE = (NotImplementedError, ValueError, TypeError, OverflowError, LookupError)


def read_parquet(data: bytes) -> list[Sheet]:
    """One sheet, with the column names as its first row."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    about = pq.read_metadata(pa.BufferReader(data))
    check_cells(about.num_rows, max(about.num_columns, 4))
    paths = [about.schema.column(position).path for position in range(about.num_columns)]
    file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=[p for p in paths if "." not in p])
    table = file.read(use_threads=False)
    types = {
        one.get("field_name"): one.get("numpy_type")
        for one in (table.schema.pandas_metadata or {}).get("columns", [])
    }
    # pandas keeps its row labels last, and row numbers that nobody asked for too.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    order = sorted(range(table.num_columns), key=lambda at: table.column_names[at] not in index)
    table = table.select(order)
    check_cells(table.num_rows, table.num_columns)
    lookup: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
    codes = np.zeros((table.num_rows + 1, table.num_columns), dtype=np.int32)
    for position, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        codes[0, position] = lookup["" if name.startswith("__index_level_") else name]
        row = 1
        for chunk in column.chunks:
            values, positions = _distinct(chunk)
            if period := re.fullmatch(r"period\[(.+)\]", str(types.get(name))):
                values = _period_starts(values, period[1])
            distinct = [lookup[as_text(value)] for value in values]
            codes[row : row + len(chunk), position] = np.array([*distinct, 0])[positions]
            row += len(chunk)
    return [Sheet(list(lookup), codes)]


def _distinct(chunk: Any) -> tuple[list[object], Any]:
    """The distinct values in part of a column, and each cell's position among them.

    An empty cell has the position after the last. No type may stop the other columns being read.
    """
    import pyarrow as pa

    if pa.types.is_float32(chunk.type):  # by its shortest spelling, so 0.1 stays 0.1
        chunk = chunk.cast(pa.string()).cast(pa.float64())
    try:
        coded = chunk.dictionary_encode()
        values = coded.dictionary.to_pylist()
        # Arrow's own conversion to NumPy imports pandas, which takes longer than this.
        positions = [len(values) if at is None else at for at in coded.indices.to_pylist()]
        return values, np.array(positions, dtype=np.int32)
    except _UNREADABLE:
        return [_value(cell) for cell in chunk], np.arange(len(chunk))


def _period_starts(numbers: list[Any], frequency: str) -> list[object]:
    """pandas saves a week or a month as its number since 1970."""
    from pandas import Period

    return [n if n is None else Period(ordinal=n, freq=frequency).start_time for n in numbers]


def _value(cell: Any) -> object:
    try:
        return cell.as_py()
    except _UNREADABLE:  # such as a date in the year 30000, or an unknown time zone
        return "#VALUE!"
