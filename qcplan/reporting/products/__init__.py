"""A product's documents: its inspection plan, the sheet for one lot, and the lot's certificate."""
