"""Text, workbooks and Python objects, each as a grid of cells."""
