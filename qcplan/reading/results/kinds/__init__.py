"""How a table becomes the results that each kind of plan is judged by."""
