"""One module a kind of plan: its settings, search, OC curve, decision and saved fields."""
