"""Workbooks. calamine gives the values, and each format is scanned for what it leaves out."""
