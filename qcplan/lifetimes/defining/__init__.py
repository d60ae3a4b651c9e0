"""How a plugin's few lines become a whole family."""
