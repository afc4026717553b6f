"""The study report: a `Brief` becomes blocks, and typst sets them as PDF/A."""
