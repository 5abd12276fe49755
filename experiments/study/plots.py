"""The report's pictures, as SVG."""

import io
import math
from typing import Any, Iterator, Sequence

import matplotlib
from accuracy import SAMPLES, WALKS
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from results import OURS, Estimate, Results, latency, qerror

COLOURS = {
    "sampled": "#0072b2",
    "refined": "#009e73",
    "expected": "#56b4e9",
    "wanderjoin": "#d55e00",
    "characteristic-sets": "#cc79a7",
    "independence": "#8c6d31",
    "postgresql": "#e69f00",
}
MOST_PANELS = 12
PANELS_PER_ROW = 4
SHOWN_DECADES = 6

# Names from the data must not be read as formulas.
matplotlib.rcParams.update(
    {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9, "axes.spines.top": False, "axes.spines.right": False}
)


def colour(estimator: str) -> str:
    return COLOURS.get(estimator.split(":")[0], "#777777")


def label(estimator: str) -> str:
    names = {"characteristic-sets": "characteristic sets", "wanderjoin:1000": "WanderJoin, 1,000 walks", "postgresql": "PostgreSQL"}
    return f"rdfcard {estimator}" if estimator in OURS else names.get(estimator, estimator)


def power(value: float, _: object = None) -> str:
    if value < 1e5:
        return f"{value:,.4g}" if value < 1e4 else f"{value:,.0f}"
    return "10" + str(round(math.log10(value))).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


def panels(titles: Sequence[str], height: float, **sharing: bool) -> tuple[Figure, Iterator[tuple[str, Any]]]:
    titles = titles[:MOST_PANELS]
    columns = max(min(len(titles), PANELS_PER_ROW), 1)
    rows = max(math.ceil(len(titles) / columns), 1)
    figure = Figure(figsize=(min(2 + 3.2 * columns, 11), height * rows + 0.4), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **sharing).flatten()
    for spare in axes[len(titles) :]:
        spare.set_visible(False)
    for title, axis in zip(titles, axes):
        axis.set_title(title[:40])
        axis.grid(color="#e6e6e6", linewidth=0.6)
        axis.set_axisbelow(True)
    return figure, zip(titles, axes)


def as_svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", dpi=130, metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    return "<svg" + text.getvalue().split("<svg", 1)[1]


def make_logarithmic(axis: Any) -> None:
    axis.set_xscale("log")
    axis.set_yscale("log")
    for side in axis.xaxis, axis.yaxis:
        low, high = side.get_view_interval()
        side.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,), numticks=7))
        side.set_major_formatter(FuncFormatter(power))
        side.set_minor_formatter(NullFormatter())


def draw_boxes(axis: Any, groups: dict[str, list[Estimate]]) -> None:
    for place, (name, rows) in enumerate(groups.items()):
        line = {"color": colour(name), "linewidth": 1.2}
        axis.boxplot(
            [[max(-SHOWN_DECADES, min(row.signed, SHOWN_DECADES)) for row in rows]],
            positions=[-place], vert=False, whis=(5, 95), widths=0.6, patch_artist=True, manage_ticks=False,
            boxprops={"facecolor": colour(name) + "55", "edgecolor": colour(name)}, whiskerprops=line, capprops=line, medianprops=line,
            flierprops={"marker": ".", "markersize": 2.5, "markeredgewidth": 0, "markerfacecolor": colour(name)},
        )
    axis.axvline(0, color="#444444", linewidth=0.6, zorder=0)
    axis.set_yticks([-place for place in range(len(groups))], [label(name)[:40] for name in groups])
    axis.set_xticks([-6, -4, -2, 0, 2, 4, 6], ["10⁶", "10⁴", "100", "1", "100", "10⁴", "10⁶"])
    axis.set_xlim(-SHOWN_DECADES - 0.3, SHOWN_DECADES + 0.3)
    axis.grid(axis="y", visible=False)


def boxes(results: Results, by: str, names: list[str]) -> str:
    """`by` is graph or shape."""
    rows = {name: results.select(name) for name in names}
    titles = sorted({getattr(row, by) for group in rows.values() for row in group})
    figure, axes = panels(titles, 0.5 + 0.3 * len(names), sharey=True)
    for title, axis in axes:
        draw_boxes(axis, {name: [row for row in group if getattr(row, by) == title] for name, group in rows.items()})
    figure.supxlabel("too low  ←  q-error  →  too high", fontsize=9)
    return as_svg(figure)


def against_truth(results: Results) -> str:
    names = results.contenders()
    figure, axes = panels([label(name) for name in names], 2.5, sharex=True, sharey=True)
    top = 10 * max(min(query.answers, 1e30) + 1 for queries in results.queries.values() for query in queries)
    for name, (_, axis) in zip(names, axes):
        rows = results.select(name)
        points = [min(max(row.answers, 1), top) for row in rows], [min(max(row.estimate, 1), top) for row in rows]
        axis.plot([1, top], [1, top], color="#444444", linewidth=0.6)
        axis.scatter(*points, s=5, color=colour(name), alpha=0.5, linewidths=0, rasterized=True)
        make_logarithmic(axis)
    figure.supxlabel("true count", fontsize=9)
    figure.supylabel("estimate", fontsize=9)
    return as_svg(figure)


def finish_curves(figure: Figure, across: str, upwards: str) -> str:
    lines = {line.get_label(): line for axis in figure.axes for line in axis.lines}
    figure.axes[min(len(figure.axes), PANELS_PER_ROW) - 1].legend(lines.values(), lines, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.supxlabel(across, fontsize=9)
    figure.supylabel(upwards, fontsize=9)
    return as_svg(figure)


def against_latency(results: Results) -> str:
    curves = {"sampled": SAMPLES, "wanderjoin": WALKS}
    curves.update({name: [name] for name in results.contenders() if name.split(":")[0] not in curves and name not in results.peers})
    figure, axes = panels(list(results.queries), 2.8, sharex=True, sharey=True)
    for graph, axis in axes:
        for name, settings in curves.items():
            groups = [rows for setting in settings if (rows := results.select(setting, graph))]
            axis.plot([latency(rows) for rows in groups], [qerror(rows, 95) for rows in groups], "o-", color=colour(name),
                      label="WanderJoin" if name == "wanderjoin" else label(name))
        make_logarithmic(axis)
    return finish_curves(figure, "median time of an estimate, in µs", "p95 q-error")


def against_size(results: Results) -> str:
    figure, axes = panels(list(results.queries), 2.8, sharex=True, sharey=True)
    for graph, axis in axes:
        for method, mode in ("split", "refined"), ("typed", "expected"):
            summaries = [row for row in results.summaries if (row.graph, row.method) == (graph, method) and "partition" not in row.name]
            points = sorted((max(row.edges, 1), qerror(results.select(mode, graph, row.name), 95)) for row in summaries)
            axis.plot(*zip(*points), "o-", color=colour(mode), label=f"{method}, {mode}")
        make_logarithmic(axis)
    return finish_curves(figure, "edges of the summary", "p95 q-error")
