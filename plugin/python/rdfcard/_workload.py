"""Queries with their true counts, and how far estimates are from those."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ._errors import LimitError, ParseError, UnsupportedError
from ._native import FilePath, Handle, build, c_string, call, core, interruptibly, new_struct, text_of, text_or_none
from ._query import Query, parsed
from ._results import Estimate, Measurement


@dataclass(slots=True)
class WorkloadQuery:
    id: str
    query: str | Query | None  # None if it cannot be read
    count: int | None = None
    shape: str | None = None
    problem: str | None = None


Workload = FilePath | Iterable[str | Query | tuple[str | Query, int] | WorkloadQuery]


def qerror(estimate: float, count: float) -> float:
    """The larger of the two over the smaller, both first raised to at least 1."""
    result: float = core.rdfcard_qerror(estimate, min(count, sys.float_info.max))
    return result


def read_workload(path: FilePath, *, prefixes: str | None = None) -> list[WorkloadQuery]:
    """Reads a TSV or CSV table, a log, a .rq file or a folder of those. Bad queries come last."""
    strings = {"prefixes": c_string(prefixes)}
    workload = interruptibly(
        lambda _: Handle(
            "rdfcard_workload", build.rdfcard_workload_close, build.rdfcard_workload_open,
            c_string(path), new_struct("rdfcard_parse_options", **strings),
        )
    )
    entry = new_struct("rdfcard_workload_entry")
    queries = []
    for number in range(build.rdfcard_workload_size(workload.pointer)):
        call(build.rdfcard_workload_get, workload.pointer, number, entry)
        query = Query._inside(workload, entry.query, text_of(entry.text), prefixes=prefixes) if entry.query else None
        count = int(text_of(entry.count)) if entry.count else None
        queries.append(WorkloadQuery(text_of(entry.id), query, count, text_or_none(entry.shape), text_or_none(entry.problem)))
    return queries


def measure(workload: Workload, estimate: Callable[[Query], Estimate], count: Callable[[Query], int]) -> Iterator[Measurement]:
    for number, item in enumerate(read_workload(workload) if isinstance(workload, (str, os.PathLike)) else workload, 1):
        entry = item if isinstance(item, WorkloadQuery) else WorkloadQuery(str(number), *(item if isinstance(item, tuple) else (item, None)))
        row = Measurement(entry.id, entry.shape, entry.count, problem=entry.problem)
        try:
            if entry.query is not None:
                row.query = str(entry.query)
                query = parsed(entry.query)
                start = time.perf_counter()
                result = estimate(query)
                row.micros = (time.perf_counter() - start) * 1e6
                row.estimate, row.low, row.high = result.estimate, result.low, result.high
                row.at_most, row.guessed = result.at_most, result.guessed
                row.count = count(query) if entry.count is None else entry.count
                row.qerror = qerror(result.estimate, row.count)
        except (ParseError, UnsupportedError, LimitError) as error:
            row.problem = str(error)
        yield row
