"""Results in, SVG out. A chart carries its own colours, so it looks the same wherever it is shown."""

from app.charts import alarp, bands, bow_tie, expected_failure, insight, lopa, risk_graph, state_analysis

__all__ = ["alarp", "bands", "bow_tie", "expected_failure", "insight", "lopa", "risk_graph", "state_analysis"]
