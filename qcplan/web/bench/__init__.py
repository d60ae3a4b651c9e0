"""The page of one inspection: what it shows, and how its forms become entries."""
