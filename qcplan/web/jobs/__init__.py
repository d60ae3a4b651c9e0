"""The work behind each page. It runs in a worker, and gives plain values to show."""
