"""Reads a LOPA worksheet. `reading.py` runs the steps, and docs/architecture.md lists them."""
