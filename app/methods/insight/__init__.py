"""Why a target is what it is, what would change it, how sure it is, and what is cheapest. None changes a result."""
