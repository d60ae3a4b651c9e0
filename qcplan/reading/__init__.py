"""Read users' files as people really save them: text, workbooks, lists and data frames.

A source becomes a grid of cells, the grid a table with a header, and the table's columns
are given roles and read as lifetimes, as results, or as a sampling table.
"""

from qcplan.lifetimes.units import canonical_unit
from qcplan.reading.explanation import FileReading, FileReview, explain_file, review_file
from qcplan.reading.hints import AmbiguousData, UnreadableData
from qcplan.reading.readers import read_lifetimes
from qcplan.reading.sources.content import uploaded

__all__ = [
    "AmbiguousData",
    "FileReading",
    "FileReview",
    "UnreadableData",
    "canonical_unit",
    "explain_file",
    "read_lifetimes",
    "review_file",
    "uploaded",
]
