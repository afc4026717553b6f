"""The classic LOPA sheet: a line for each path, with live formulas. Its numbers can be edited and imported again."""
