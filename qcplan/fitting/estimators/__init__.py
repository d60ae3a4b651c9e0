"""The estimators that work for any family, one a file."""
