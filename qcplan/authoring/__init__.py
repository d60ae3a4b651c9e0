"""Tools for people who write a family: a starter package and conformance checks."""
