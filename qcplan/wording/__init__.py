"""How numbers, names and inputs are put into words, and how those words are translated."""
