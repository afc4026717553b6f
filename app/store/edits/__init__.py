"""One module for each kind of edit, and what keeps references true."""
