"""Past lifetimes from several lots, which share their shapes and have a scale each."""
