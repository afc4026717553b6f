"""Lists, search, groups and recorded targets."""
