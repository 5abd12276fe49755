"""Measures updates: the cost of a small change, and the accuracy after much growth."""

import random
import sys
import zlib
from pathlib import Path

from programs import RDFCARD, info, qerrors, run
from results import Figure, Results, quantile

REPEATS = 5
CHANGED_SHARE = 0.01
GROWTHS = [0.2, 1.0]


def write_lines(path: Path, lines: list[bytes], keys: list[float], start: float, end: float) -> Path:
    path.write_bytes(b"".join(line for line, key in zip(lines, keys) if start <= key < end))
    return path


def by_chance(lines: list[bytes]) -> list[float]:
    """When each triple arrives, from 0 to 1."""
    chance = random.Random(0)
    return [chance.random() for _ in lines]


def by_resource(lines: list[bytes]) -> list[float]:
    """Subjects arrive in a random order, and a triple with the later of its ends."""
    parts = [line.split(None, 3) + [b"", b"", b""] for line in lines]
    times = {subject: zlib.crc32(subject) for subject, *_ in parts}
    arrivals = [max(times[part[0]], times.get(part[2], 0)) for part in parts]
    ranks = {time: rank for rank, time in enumerate(sorted(arrivals))}
    return [ranks[time] / len(lines) for time in arrivals]


def start_from(base: Path, folder: Path) -> list[object]:
    run(RDFCARD, "index", base, "-o", folder / "base.rci")
    run(RDFCARD, "summarize", folder / "base.rci", "-o", folder / "base.rcs")
    return [RDFCARD, "update", folder / "base.rcs", "--data", folder / "base.rci", "-o", folder / "updated.rcs"]


def time_small_change(results: Results, graph: str, lines: list[bytes], folder: Path) -> None:
    keys, half = by_chance(lines), CHANGED_SHARE / 2
    base = write_lines(folder / "base.nt", lines, keys, half, 1)
    added = write_lines(folder / "added.nt", lines, keys, 0, half)
    removed = write_lines(folder / "removed.nt", lines, keys, half, CHANGED_SHARE)
    update = start_from(base, folder)
    updates, rebuilds = [], []
    for _ in range(REPEATS):
        updates.append(run(*update, "--add", added, "--remove", removed).seconds)
        rebuilds.append(run(RDFCARD, "summarize", base, "-o", folder / "rebuilt.rcs").seconds)
    results.speed += [
        Figure(graph, "update of 1%", quantile(updates, 50), "s"),
        Figure(graph, "update of 1% over a rebuild", 100 * quantile(updates, 50) / quantile(rebuilds, 50), "%"),
    ]


def measure(results: Results, graph: str, data: Path, workload: Path | None, folder: Path) -> None:
    if data.suffix != ".nt":
        results.note(f"{graph}: only plain N-Triples are cut up for updates")
        return
    print(f"{graph}: updates", file=sys.stderr)
    lines = [line + b"\n" for line in data.read_bytes().splitlines()]
    time_small_change(results, graph, lines, folder)
    if not workload:
        run(RDFCARD, "workload", data, output=(workload := folder / "changes.tsv"))
    run(RDFCARD, "summarize", data, "-o", folder / "rebuilt.rcs")
    rebuilt = qerrors(folder / "rebuilt.rcs", workload, "--data", data)
    for kind, keys in ("triples", by_chance(lines)), ("resources", by_resource(lines)):
        for growth in GROWTHS:
            update = start_from(write_lines(folder / "base.nt", lines, keys, 0, 1 / (1 + growth)), folder)
            run(*update, "--add", write_lines(folder / "added.nt", lines, keys, 1 / (1 + growth), 1))
            updated = qerrors(folder / "updated.rcs", workload, "--data", data)
            name = f"{growth:.0%} growth by {kind}"
            results.speed += [
                Figure(graph, f"{name}: edges", info(folder / "updated.rcs")["edges"], ""),
                *(
                    Figure(graph, f"{name}: p{p} q-error over a rebuild's", quantile(updated, p) / quantile(rebuilt, p), "x")
                    for p in (50, 90)
                ),
            ]
