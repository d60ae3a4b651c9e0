"""Charts, on matplotlib's Figure API. Import them only when one is to be drawn."""
