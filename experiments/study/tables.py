"""The report's tables. Each is a header and rows of text and numbers."""

import math
from typing import Sequence

from accuracy import PAPER
from plots import label
from results import EQUAL_TIME, Estimate, Results, latency, qerror, quantile

Table = list[list[str | float]]
QUANTILES = {"median": 50, "p90": 90, "p95": 95, "max": 100}
BOUND_RANGES = [0.01, 0.05, 0.1, 0.25, 1]
WORST_SHOWN = 8


def spread(rows: Sequence[Estimate]) -> list[float]:
    return [qerror(rows, percent) for percent in QUANTILES.values()]


def accuracy(results: Results) -> Table:
    table: Table = [["graph", "estimator", "answered", *QUANTILES, "median µs", "p99 µs"]]
    for graph, queries in results.queries.items():
        for name in results.contenders():
            if rows := results.select(name, graph):
                table.append([graph, label(name), f"{len(rows)} of {len(queries)}", *spread(rows), latency(rows), latency(rows, 99)])
    return table


def races(results: Results) -> Table:
    table: Table = [["graph", "refined: times faster than WanderJoin", "than PostgreSQL", "sampled: p95", "WanderJoin at equal time: p95"]]
    for graph in results.queries:
        rivals = [results.select(name, graph) for name in ("wanderjoin:1000", "postgresql", EQUAL_TIME)]
        taken = {row.number for row in rivals[0]}
        refined, sampled = ([row for row in results.select(name, graph) if row.number in taken] for name in ("refined", "sampled"))
        table.append([graph, *(latency(rows) / latency(refined) for rows in rivals[:2]), qerror(sampled, 95), qerror(rivals[2], 95)])
    return table


def summaries(results: Results) -> Table:
    table: Table = [["graph", "summary", "mode", "buckets", "edges", "KiB", "seconds", *QUANTILES, "median µs"]]
    for row in results.summaries:
        mode = "expected" if row.method == "typed" else "refined"
        rows = results.select(mode, row.graph, row.name)
        table.append([row.graph, row.name, mode, row.buckets, row.edges, row.bytes // 1024, row.seconds, *spread(rows), latency(rows)])
    return table


def plans(results: Results) -> Table:
    table: Table = [["graph", "mode", "compared", "median", "p95", "max", "median µs for 10 patterns"]]
    for graph in results.queries:
        for mode in "refined", "sampled":
            rows = [row for row in results.plans if (row.graph, row.mode) == (graph, mode)]
            ratios = [row.ratio for row in rows if not math.isnan(row.ratio)]
            time = quantile((row.micros for row in rows if row.patterns == 10), 50)
            table.append([graph, mode, f"{len(ratios)} of {len(rows)}", *(quantile(ratios, percent) for percent in (50, 95, 100)), time])
    return table


def self_joins(results: Results) -> Table:
    table: Table = [["graph", "formula", "queries", *QUANTILES]]
    for graph in results.queries:
        short = results.select("formula-1", graph, PAPER)
        numbers = {row.number for row in short}
        full = [row for row in results.select("expected", graph, PAPER) if row.number in numbers]
        table += [[graph, "(1)", len(short), *spread(short)], [graph, "full", len(full), *spread(full)]]
    return table


def bounds(results: Results) -> Table:
    table: Table = [["graph", "q-error", *(f"bound up to {share:.0%}" for share in BOUND_RANGES)]]
    for graph in results.queries:
        errors = {row.number: row.qerror for row in results.select("expected", graph, PAPER)}
        for limit in 10, 100, 1000:
            rows = [row for row in results.bounds if (row.graph, row.qerror) == (graph, limit)]
            groups = [[row for row in rows if low < row.probability <= high] for low, high in zip([-1, *BOUND_RANGES], BOUND_RANGES)]
            table.append([graph, limit, *(f"{sum(errors[row.number] >= limit for row in group)} of {len(group)}" for group in groups)])
    return table


def worst(results: Results, mode: str) -> Table:
    table: Table = [["graph", "id", "count", "estimate", "q-error", "query"]]
    for row in sorted(results.select(mode), key=lambda row: -row.qerror)[:WORST_SHOWN]:
        table.append([row.graph, row.id, row.answers, row.estimate, row.qerror, results.queries[row.graph][row.number].text])
    return table


def speed(results: Results) -> Table:
    table: Table = [["graph", "what", "value", "unit"]]
    table += [[row.graph, row.what, row.value, row.unit] for row in results.speed]
    return table
