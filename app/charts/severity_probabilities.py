"""Each severity against its limit, drawn as for a state analysis."""

from app.charts.state_analysis import limit_bars
from app.charts.svg import Svg
from app.methods.severity_probabilities.analysis import SeverityResult
from app.methods.state_analysis.outcome import StateResult


def frequencies(result: SeverityResult) -> Svg | None:
    if not result.frequencies:
        return None
    return limit_bars(
        StateResult(frequencies=result.frequencies, limits=result.limits, severity_limits=result.severity_limits)
    )
