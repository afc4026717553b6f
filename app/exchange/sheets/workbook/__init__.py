"""Silroom's own workbook. Every input stands once, in a cell that a person can see, and is read back from there."""
