"""Measures the time and memory of summarizing."""

import shutil
import sys
from pathlib import Path

import shapes
from programs import RDFCARD, Usage, info, qerrors, run, table
from results import Figure, Results, quantile

REPEATS = 3
REPEATED_SECONDS = 4
LARGE_QUERIES = 100
CLIQUE_METHODS = ["weak", "strong", "typed-weak", "typed-strong"]


def against_serdi(results: Results, graph: str, data: Path, folder: Path) -> None:
    if data.suffix != ".nt":
        results.note(f"{graph}: only plain N-Triples are timed against serdi")
    elif not shutil.which("serdi"):
        results.note(f"{graph}: serdi is not installed, so summarizing is not timed against it")
    else:
        ours, theirs = [], []
        for _ in range(REPEATS):
            ours.append(run(RDFCARD, "summarize", data, "--threads", 2, "-o", folder / "timed.rcs").seconds)
            theirs.append(run("serdi", "-i", "ntriples", "-o", "ntriples", data).seconds)
        results.speed += [
            Figure(graph, "summarize, 2 threads", quantile(ours, 50), "s"),
            Figure(graph, "serdi", quantile(theirs, 50), "s"),
            Figure(graph, "summarize over serdi", quantile(ours, 50) / quantile(theirs, 50), "x"),
        ]


def against_loading(results: Results, graph: str, data: Path, folder: Path) -> None:
    for method in CLIQUE_METHODS:
        ratios = [
            run(RDFCARD, "summarize", data, "--method", method, "-o", folder / "timed.rcs").seconds
            / run(RDFCARD, "count", data, "-e", "ASK {}").seconds
            for _ in range(REPEATS)
        ]
        results.speed.append(Figure(graph, f"{method} over loading", quantile(ratios, 50), "x"))


def of_search(results: Results, graph: str, data: Path) -> None:
    print(f"{graph}: keyword search", file=sys.stderr)
    results.speed += [Figure(graph, f"search, {name}", float(value), unit) for name, value, unit in table("search", data)]


def at_scale(results: Results, sizes: list[int], folder: Path) -> None:
    """A smaller graph's terms are in every larger one, so all get the queries of the smallest."""
    data, summary, small, workload = (folder / name for name in ("large.nt", "large.rcs", "small.rci", "small.tsv"))
    for size in sorted(sizes):
        graph = f"generated, {size:,} triples"
        print(graph, file=sys.stderr)
        run(RDFCARD, "generate", "-n", size, output=data)
        usage = run(RDFCARD, "summarize", data, "--threads", 2, "-o", summary)
        if not workload.exists():
            run(RDFCARD, "index", data, "-o", small)
            run(RDFCARD, "workload", small, output=workload)
        rows = table("estimators", summary, small, workload, "refined", "opening")
        results.speed += [
            Figure(graph, "terms", info(summary)["terms"], ""),
            Figure(graph, "summarize, 2 threads", usage.seconds, "s"),
            Figure(graph, "peak memory", usage.peak_bytes / size, "bytes/triple"),
            Figure(graph, "opening", float(rows[-1][3]) / 1000, "ms"),
            Figure(graph, "refined estimate, median", quantile((float(row[3]) for row in rows[:-1]), 50), "µs"),
        ]


def commands_on(data: Path, added: Path, folder: Path) -> dict[str, list[object]]:
    """The update uses the files that earlier ones write."""
    summary, index, other = (folder / name for name in ("shape.rcs", "shape.rci", "other.rcs"))
    return {
        "summarize": ["summarize", data, "-o", summary],
        "summarize, typed": ["summarize", data, "--method", "typed", "-o", other],
        "summarize, typed-strong": ["summarize", data, "--method", "typed-strong", "-o", other],
        "index": ["index", data, "-o", index],
        "update": ["update", summary, "--data", index, "--add", added, "-o", other],
        "draw": ["draw", data, "-o", folder / "shape.dot"],
        "search": ["search", data, "n1", "n77"],
    }


def least_usage(*arguments: object) -> Usage:
    """Short runs are repeated, since the machine's other work can only add to a time."""
    usages = [run(*arguments)]
    while len(usages) < REPEATS and sum(usage.seconds for usage in usages) < REPEATED_SECONDS:
        usages.append(run(*arguments))
    return min(usages)


def on_shapes(results: Results, size: int, folder: Path) -> None:
    data, added = folder / "shape.nt", folder / "added.nt"
    for shape in shapes.SHAPES:
        print(f"the shape {shape}", file=sys.stderr)
        usages = []
        for triples in size, 10 * size:
            graph = f"{shape}, {triples:,} triples"
            shapes.write(shape, triples, data, added)
            usages.append({name: least_usage(RDFCARD, *words, "--threads", 2) for name, words in commands_on(data, added, folder).items()})
            results.speed += [Figure(graph, name, usage.seconds, "s") for name, usage in usages[-1].items()]
            if shutil.which("serdi"):
                theirs = least_usage("serdi", "-i", "ntriples", "-o", "ntriples", data)
                results.speed.append(Figure(graph, "summarize over serdi", usages[-1]["summarize"].seconds / theirs.seconds, "x"))
        for (name, small), large in zip(usages[0].items(), usages[1].values()):
            results.speed += [
                Figure(shape, f"{name}: time for 10 times the input", large.seconds / small.seconds, "x"),
                Figure(shape, f"{name}: memory for 10 times the input", large.peak_bytes / small.peak_bytes, "x"),
            ]


def beyond_memory(results: Results, size: int, memory: str, folder: Path) -> None:
    graph = f"generated, {size:,} triples, within {memory}"
    data, index, summary, workload = (folder / name for name in ("huge.nt", "huge.rci", "huge.rcs", "huge.tsv"))
    print(graph, file=sys.stderr)
    run(RDFCARD, "generate", "-n", size, output=data)
    usages = {"index": run(RDFCARD, "index", data, "--memory", memory, "-o", index)}
    data.unlink()
    usages["summarize the index"] = run(RDFCARD, "summarize", index, "--memory", memory, "-o", summary)
    for name, usage in usages.items():
        results.speed += [Figure(graph, name, usage.seconds, "s"), Figure(graph, f"{name}: peak memory", usage.peak_bytes / 2**20, "MiB")]
    results.speed += [
        Figure(graph, "terms", info(summary)["terms"], ""),
        Figure(graph, "index: size", index.stat().st_size / 2**20, "MiB"),
        Figure(graph, "summary: size", summary.stat().st_size / 2**20, "MiB"),
    ]
    run(RDFCARD, "workload", index, "-n", LARGE_QUERIES, "--step-limit", 2 * size, output=workload)
    errors = qerrors(summary, workload)
    results.speed += [Figure(graph, f"p{p} q-error of {len(errors)} queries", quantile(errors, p), "x") for p in (50, 90, 95)]
    results.speed.append(Figure(graph, "opening", float(table("estimators", summary, index, workload, "opening")[-1][3]) / 1000, "ms"))
