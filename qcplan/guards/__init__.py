"""What protects a run: errors, checks of input values, size limits and a clean stdout."""
