"""The words and documents of an inspection, and the summary of many."""
