"""Parquet files."""

from collections import defaultdict
from itertools import count

import numpy as np

from tempfair_core.intake.formats.typed import as_text
from tempfair_core.intake.sheet import Sheet, check_cells


def read_parquet(data: bytes) -> list[Sheet]:
    """One sheet, with the column names as its first row."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    about = pq.read_metadata(pa.BufferReader(data))
    check_cells(about.num_rows, max(about.num_columns, 4))
    paths = [about.schema.column(position).path for position in range(about.num_columns)]
    file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=[p for p in paths if "." not in p])
    table = file.read(use_threads=False)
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
            if pa.types.is_nested(chunk.type):  # a list of names, as in `away`
                texts = ["; ".join(map(as_text, cell or ())) for cell in chunk.to_pylist()]
                chunk = pa.array(texts, pa.string())
            elif pa.types.is_float32(chunk.type):  # by its shortest spelling, so 0.1 stays 0.1
                chunk = chunk.cast(pa.string()).cast(pa.float64())
            elif pa.types.is_null(chunk.type):
                chunk = chunk.cast(pa.string())
            coded = chunk.dictionary_encode()
            distinct = [lookup[as_text(value)] for value in coded.dictionary.to_pylist()]
            positions = coded.indices.cast(pa.int32()).fill_null(len(distinct)).to_numpy()
            codes[row : row + len(chunk), position] = np.array([*distinct, 0])[positions]
            row += len(chunk)
    return [Sheet(list(lookup), codes)]
