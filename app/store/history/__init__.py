"""The trail, and what follows from it: undo, earlier versions, comparisons and verification."""
