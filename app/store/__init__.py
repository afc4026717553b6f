"""Everything that touches the database. `changes.apply` is the one way to change a project."""
