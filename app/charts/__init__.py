"""Results in, SVG out. A chart carries its own colours, so it looks the same wherever it is shown."""

from app.charts import state_analysis

__all__ = ["state_analysis"]
