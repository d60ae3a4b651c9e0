"""Plain words, charts, HTML and PDF."""
