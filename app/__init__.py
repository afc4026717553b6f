"""Silroom: facilitated SIL determination workshops."""

__version__ = "0.1.0"
