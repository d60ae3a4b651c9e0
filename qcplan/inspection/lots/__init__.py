"""The record of each lot, and the rules of entries, submissions, dispositions and switching."""
