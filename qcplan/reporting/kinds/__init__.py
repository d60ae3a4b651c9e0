"""Each kind of plan in words, one module a kind."""
