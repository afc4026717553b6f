"""The `silroom` command."""
