"""Print a report with an installed browser, on a machine that lacks Pango."""
