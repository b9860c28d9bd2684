"""What is written on a line chart: guides, the shaded cut, and warnings."""

from ...planning.reporting.report import Chart, scientific
from .frame import Json, as_markup
from .theme import Theme, faded


def thin_means(chart: Chart) -> list[str]:
    """The labels of the curves whose mean, somewhere on the chart, rests on a few runs."""
    floor = chart.y.floor or 0
    thin = (curve for curve in chart.curves if (curve.rests_on_few_runs & (curve.value >= floor)).any())
    return list(dict.fromkeys(curve.style.label for curve in thin))


def thin_means_warning(labels: list[str]) -> str:
    subject = f"The mean of {labels[0]} rests" if len(labels) == 1 else f"{len(labels)} of these means rest"
    return f"{subject} on a few bad runs"


def below_the_axis(chart: Chart, span: tuple[float, float] | None) -> list[str]:
    """The labels of the curves that lie wholly below the chart. On a log scale, each has its peak value."""
    return [
        curve.style.label + (f" {scientific(curve.value.max())}" if chart.y.log else "")
        for curve in chart.curves
        if span and not chart.y.span and curve.value_or_resolution.max() < span[0]
    ]


def annotations_of(chart: Chart, theme: Theme, span: tuple[float, float] | None) -> Json:
    """Without a ``span``, no note names the curves below the axis."""
    shapes, notes = [], []
    corner = {
        "xref": "paper",
        "yref": "paper",
        "showarrow": False,
        "font": {"size": 12},
        "bgcolor": faded(theme.paper, 0.8),
    }
    if chart.level is not None:
        guide = {"line": {"color": theme.colours["faint"], "width": 1.5}, "layer": "below"}
        at = {"x0": 0, "x1": 1, "y0": chart.level, "y1": chart.level}
        shapes.append({"type": "line", "xref": "paper", **at, **guide})
    if chart.cut and chart.x.span:
        shade = {"fillcolor": faded(theme.colours["faint"], 0.16), "line": {"width": 0}, "layer": "below"}
        at = {"x0": chart.cut[0], "x1": chart.x.span[1], "y0": 0, "y1": 1}
        shapes.append({"type": "rect", "yref": "paper", **at, **shade})
        notes.append(corner | {"x": 0.99, "y": 0.99, "text": as_markup(chart.cut[1]), "font": {"size": 14}})
    if labels := [as_markup(label) for label in thin_means(chart)]:
        warning = {"text": f"⚠ {thin_means_warning(labels)}", "hovertext": "<br>".join(labels)}
        notes.append(corner | warning | {"x": 1, "y": 1, "xanchor": "right", "yanchor": "top"})
    if below := [as_markup(label) for label in below_the_axis(chart, span)]:
        text = "<br>".join(f"↓ {text}" for text in below[:4])
        # Error rates crowd the foot of a chart as they fall, and leave its top free.
        top = {"y": 1, "yanchor": "top", "yshift": -18 if labels else 0} if chart.y.log else {"y": 0.01}
        notes.append(corner | top | {"x": 1, "xanchor": "right", "align": "right", "text": text})
    return {"shapes": shapes, "annotations": notes}
