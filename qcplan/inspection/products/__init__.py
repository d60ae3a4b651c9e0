"""A product, its plans, and the verdict on one lot of it."""
