"""From a requirement to a plan, its curves and its verdict."""
