"""A HAZOP or a hazard list as a study: `deviations`, then `drafts`, then `merging`. `reading` runs the steps."""
