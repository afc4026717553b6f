"""Silroom: facilitated SIL determination workshops."""

import sys

from app.moved_modules import MovedModules

__version__ = "0.1.0"

sys.meta_path.insert(0, MovedModules())
