"""Computes results away from the event loop, and records the targets that move."""
