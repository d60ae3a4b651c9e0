"""Lists, arrays, dictionaries and data frames as a grid."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import Hints
from qcplan.reading.layout.grid import CellGrid, cell_of, cells_of, check_size, grid_of_rows
from qcplan.reading.words.headings import topic_of


def plain_numbers(source: object) -> Array | None:
    """Return a flat list or array that holds only valid times, and so needs no reading."""
    if type(source) is list and set(map(type, source)) == {float}:
        source = np.array(source)
    if type(source) is not np.ndarray or source.ndim != 1 or source.dtype.kind not in "fiu":
        return None
    check_size(len(source), 1)
    return source if source.size and (np.isfinite(source) & (source >= 0)).all() else None


def grid_of_object(source: Any, hints: Hints) -> CellGrid:
    if (columns := _named_columns(source)) is not None:
        grid, is_title = _grid_of_columns(columns), _is_title([name for name, _ in columns])
        return replace(grid, header=None) if hints.header_row or is_title else grid
    items = _items(source)
    if items and all(isinstance(item, Mapping) for item in items):
        keys = dict.fromkeys(name for item in items for name in item)
        check_size(len(items), len(keys))
        return _grid_of_columns([(name, [item.get(name) for item in items]) for name in keys])
    if items and hasattr(items[0], "_fields"):
        items.insert(0, items[0]._fields)
        return grid_of_rows(map(_row, items), range(len(items)))
    if any(map(_is_collection, items[:100])) or (items and isinstance(items[0], str)):
        return grid_of_rows(map(_row, items))
    return _grid_of_columns([(None, items)])


def _is_title(names: list[object]) -> bool:
    """Say whether a frame's names are a title, in which case its header is among its rows."""
    unnamed = {isinstance(name, int) or str(name).startswith("Unnamed: ") for name in names[1:]}
    return unnamed == {True} and (topic_of(str(names[0])) == "unknown" or " " in str(names[0]))


def _named_columns(source: Any) -> list[tuple[object, Any]] | None:
    if isinstance(source, Mapping):
        return list(source.items())
    if hasattr(source, "to_pydict"):
        return list(source.to_pydict().items())
    if hasattr(source, "columns"):
        if hasattr(source, "items"):
            index = source.index
            named = [(name, index.get_level_values(name)) for name in index.names if name]
            return [pair for pair in named if pair[0] not in source.columns] + list(source.items())
        return [(name, source[name]) for name in source.columns]
    if isinstance(source, np.ndarray) and source.dtype.names:
        return [(name, source[name]) for name in source.dtype.names]
    if hasattr(source, "dtype") and isinstance(getattr(source, "name", None), str):
        return [(source.name, source)]
    return None


def _grid_of_columns(named: list[tuple[object, Any]]) -> CellGrid:
    columns: list[list[str]] = []
    for _, values in named:
        items = _items(values)
        check_size(len(items), len(named))
        columns.append(cells_of(items))
    if len({len(column) for column in columns}) > 1:
        raise InputError("The columns differ in length. Give one value a row in each.")
    header = ["" if name is None or isinstance(name, int) else cell_of(name) for name, _ in named]
    return CellGrid(columns, np.arange(1, len(columns[0]) + 1 if columns else 1), header=header)


def _items(values: Any) -> list[Any]:
    if not _is_collection(values):
        raise InputError(
            f"Cannot read lifetimes from {type(values).__name__}. "
            "Give a path, a list, rows, a dictionary of columns or a data frame."
        )
    if isinstance(values, np.ndarray):
        check_size(len(values), values.size // max(len(values), 1))
        # `tolist` would turn dates and durations into counts of nanoseconds.
        return list(values) if values.dtype.kind in "mM" else list(values.tolist())
    if isinstance(values, Mapping):
        values = values.values()
    items = list(islice(values, limits.ROWS + 1))
    check_size(len(items), 1)
    return items


def _is_collection(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_scalar


def _row(item: object) -> list[str]:
    return list(map(cell_of, _items(item))) if _is_collection(item) else [cell_of(item)]
