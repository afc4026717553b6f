"""How an option's changes are made, laid over a study, and kept true while the study changes."""
