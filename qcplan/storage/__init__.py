"""What qcplan keeps on disk: plan files and the lot log, and safe ways to write a file."""
