"""What all results share: they are read-only, turn into JSON, and show in a notebook."""
