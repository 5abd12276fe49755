"""The report: one page that needs no other file."""

import math
import os
import platform
import re
from html import escape
from pathlib import Path

import plots
import tables
from results import Results

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 1100px; margin: 2em auto; padding: 0 1em; color: #222; background: #fff }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ccc }
svg { max-width: 100%; height: auto }
div { overflow-x: auto }
table { border-collapse: collapse; margin: 1em 0; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: 2px 10px; text-align: left; vertical-align: top; white-space: nowrap }
th { border-bottom: 1px solid #888; white-space: normal; vertical-align: bottom }
tr.first td { border-top: 1px solid #ddd }
.number { text-align: right }
.long { white-space: normal; overflow-wrap: anywhere; font: 11px monospace }
"""
LONG_CELL = 60


def number(value: float) -> str:
    if math.isnan(value):
        return "–"
    if isinstance(value, int) or 100 <= value < 1e9:
        return f"{value:,.0f}"
    return f"{value:.2f}" if value < 10 else f"{value:.3g}"


def cell(value: str | float) -> str:
    if isinstance(value, str):
        return f'<td class="long">{escape(value)}' if len(value) > LONG_CELL else f"<td>{escape(value)}"
    return f'<td class="number">{number(value)}'


def table(rows: tables.Table) -> str:
    if len(rows) < 2:
        return "<p>Nothing was measured.</p>"
    kinds = ("" if isinstance(value, str) else ' class="number"' for value in rows[1])
    lines = ["<tr>" + "".join(f"<th{kind}>{escape(str(name))}" for kind, name in zip(kinds, rows[0]))]
    for before, row in zip(rows, rows[1:]):
        lines.append(("<tr>" if row[0] == before[0] else '<tr class="first">') + "".join(map(cell, row)))
    return "<div><table>\n" + "\n".join(lines) + "\n</table></div>"


def machine() -> str:
    facts = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", facts.read_text()) if facts.exists() else None
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} processors"


def page(results: Results) -> str:
    graphs = ", ".join(f"{graph} ({len(queries)} queries)" for graph, queries in results.queries.items())
    notes = "".join(f"<li>{escape(note)}" for note in results.notes)
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Cardinality estimates</title>
<style>{STYLE}</style>
<h1>Cardinality estimates</h1>
<p>{escape(graphs)}, on {escape(machine())}. The q-error is the factor by which an estimate is off, with both
numbers raised to at least 1. The TSV files beside this page have every measurement.</p>
<ul>{notes}</ul>

<h2>By estimator</h2>
<p>A box has the middle half of the queries, and its whiskers reach to 5% and 95%. Errors beyond 10⁶ are drawn there.</p>
{plots.boxes(results, "graph", results.contenders())}
{table(tables.accuracy(results))}

<h2>By shape</h2>
<p>All graphs together, for up to {plots.MOST_PANELS} shapes.</p>
{plots.boxes(results, "shape", results.contenders())}

<h2>Estimate against truth</h2>
{plots.against_truth(results)}

<h2>Accuracy against time</h2>
<p>WanderJoin takes 100, 1,000 and 10,000 walks, and the sampled mode up to 0.2, 2 and 10 million steps. PostgreSQL's
time is that of planning. At equal time, WanderJoin gets the sampled mode's mean time for every query.</p>
{plots.against_latency(results)}
{table(tables.races(results))}

<h2>Accuracy against the summary's size</h2>
<p>A summary is named by its method and edge budget. The typed ones also show the effect of METIS partitions, and of
refinement by MinHash, which takes place only over the budget. The quotients have no budget.</p>
{plots.against_size(results)}
{table(tables.summaries(results))}

<h2>Plans</h2>
<p>The true rows of a plan's inner joins, over those of the best plan. A query is left out if a part of it is too costly to count.</p>
{table(tables.plans(results))}

<h2>Self-joins</h2>
<p>The SumRDF paper's formula (1) against its full formula, on the typed summary, where two patterns can share an edge.</p>
{table(tables.self_joins(results))}

<h2>Chebyshev bounds</h2>
<p>Queries are grouped by the bound on their chance of reaching a q-error, on the typed summary. A cell says how many did
reach it. The bounds are about possible worlds, not about the real graph.</p>
{table(tables.bounds(results))}

<h2>The worst queries</h2>
<h3>Refined</h3>
{table(tables.worst(results, "refined"))}
<h3>Sampled</h3>
{table(tables.worst(results, "sampled"))}

<h2>Summarizing, updating and searching</h2>
{table(tables.speed(results))}
</html>
"""
