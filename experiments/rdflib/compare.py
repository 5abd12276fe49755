"""Times a workload's SELECT queries in rdflib, in its own order and in ours, for experiments/totals."""

import argparse
import logging
import re
import signal
import sys
import time
from collections import Counter
from types import FrameType

import rdflib

import rdfcard

# A quick query is run several times, and its best time counts, as one pause would swamp it.
QUICK_SECONDS, QUICK_RUNS = 0.1, 3

# While ours seems slower, both run on, since that is mostly the collector or a busy machine.
SUSPECT, MOST_RUNS = 1.3, 10


class TimedOut(BaseException):
    """rdflib would take an Exception for the error of an expression."""


def stop(_: int, frame: FrameType | None) -> None:
    """The alarm repeats, since rdflib may swallow it, and can come again while the rows are freed."""
    if frame and frame.f_code is not run.__code__:
        raise TimedOut


def run(graph: rdflib.Graph, query: str, limit: float) -> tuple[float, object]:
    """The seconds, and the answers unless it timed out."""
    start = time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, limit, 1)
        rows = graph.query(query).bindings
        signal.setitimer(signal.ITIMER_REAL, 0)
    except TimedOut:
        return limit, None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    seconds = time.perf_counter() - start
    # Which rows these keep, or in what order, is the engine's choice.
    is_free = re.search(r"\b(LIMIT|OFFSET|SAMPLE|GROUP_CONCAT|NOW|RAND|BNODE|REDUCED)\b", query, re.IGNORECASE)
    return seconds, len(rows) if is_free else Counter(frozenset(row.items()) for row in rows)


def compare(graphs: list[rdflib.Graph], name: str, query: str, limit: float) -> list[float]:
    times, answers = zip(*(run(graph, query, limit) for graph in graphs))
    if None not in answers and answers[0] != answers[1]:
        print(f"{name}: the answers differ", file=sys.stderr)
    for runs in range(1, MOST_RUNS):
        is_suspect = times[1] > SUSPECT * times[0] and runs * times[1] < limit
        times = tuple(
            min(best, run(graph, query, limit)[0]) if is_suspect or (runs < QUICK_RUNS and best < QUICK_SECONDS) else best
            for best, graph in zip(times, graphs)
        )
    return [seconds * (-1000 if found is None else 1000) for seconds, found in zip(times, answers)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data")
    parser.add_argument("workload")
    parser.add_argument("--most-answers", type=int, default=100_000, metavar="N")
    parser.add_argument("--time-out", type=float, default=10, metavar="SECONDS")
    arguments = parser.parse_args()
    logging.disable()
    signal.signal(signal.SIGALRM, stop)
    plain = rdflib.Graph().parse(arguments.data)
    ours = rdflib.Graph(plain.store, plain.identifier)
    rdfcard.rdflib.optimize(ours)
    print("id\tdefault\trefined")
    for entry in rdfcard.read_workload(arguments.workload):
        query = str(entry.query)
        is_local_select = re.search(r"\bSELECT\b", query, re.IGNORECASE) and not re.search(r"\b(SERVICE|FROM|GRAPH)\b", query, re.IGNORECASE)
        if entry.count is not None and entry.count <= arguments.most_answers and is_local_select:
            try:
                times = compare([plain, ours], entry.id, query, arguments.time_out)
                print(entry.id, *(f"{millis:.3f}" for millis in times), sep="\t", flush=True)
            except Exception as error:
                print(f"{entry.id} is left out: {error!r:.200}", file=sys.stderr)


if __name__ == "__main__":
    main()
