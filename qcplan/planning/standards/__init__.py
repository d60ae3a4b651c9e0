"""The AQL tables and their switching rules.

The tables are those of MIL-STD-105E, a work of the United States government, with their arrows
followed. docs/aql.md says where the numbers come from, and how far they were checked.
"""
