"""The study report: a `ReportInputs` becomes blocks, and typst sets them as PDF/A."""
