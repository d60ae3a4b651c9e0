"""Lifetimes as people really save them: text, workbooks, lists and data frames.

A source becomes a grid of cells, the grid a table with a header, and the table's columns
are given roles and read into a `Sample`.
"""

from qcplan.files.reading.readers import read_lifetimes, read_results
from qcplan.files.reading.words.units import canonical_unit

__all__ = ["canonical_unit", "read_lifetimes", "read_results"]
