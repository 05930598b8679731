"""Charts as SVG, from rows. Series differ in marker and dash as well as colour, so they print in grey."""

from collections.abc import Callable

from firstyear.reports.charts import maps, plots
from firstyear.reports.charts.chart import Chart
from firstyear.reports.charts.plots import shade

__all__ = ["KINDS", "Chart", "shade"]

KINDS: dict[str, Callable[..., Chart]] = {
    "lines": plots.lines,
    "dots": plots.dots,
    "bars": plots.bars,
    "histogram": plots.histogram,
    "lexis": plots.lexis,
    "funnel": plots.funnel,
    "map": maps.shaded,
}
