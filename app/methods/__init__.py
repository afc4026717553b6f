"""The calculations: pure functions from a case to a result. `registry` lists the methods."""
