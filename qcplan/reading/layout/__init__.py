"""Where in a grid the header and the data are."""
