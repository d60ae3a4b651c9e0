"""The estimators that work for any family, each in its own file."""
