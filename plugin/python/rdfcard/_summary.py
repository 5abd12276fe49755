"""Summaries."""

import functools
import shutil
import subprocess
from collections.abc import Callable, Iterable
from typing import Any

from ._errors import UnsupportedError
from ._estimator import MODES, Estimator
from ._files import saved_bytes
from ._graph import DefaultGraph, Graph, Source, load
from ._native import FilePath, Handle, Notes, Result, build, c_string, call, core, ffi, interruptibly, members_of, new_struct, take_text, text_of
from ._query import Query, parsed
from ._results import Estimate, Measurement, Mode, Plan, SummaryInfo
from ._workload import Workload, measure


def estimate_options(mode: Mode | None, explain: bool = False, seed: int = 0, **members: Any) -> Any:
    if mode not in MODES:
        raise ValueError(f'the mode is "expected", "refined" or "sampled", not {mode!r}')
    return new_struct("rdfcard_estimate_options", mode=MODES.index(mode), explain=explain, seed=seed, **members)


usual_options = functools.lru_cache(estimate_options)


class Summary:
    """From `summarize` or `open`. It never changes, and threads may share it."""

    def __init__(self, handle: Handle, data: Graph | None = None, source: Handle | None = None) -> None:
        self._handle, self._data, self._source = handle, data, source
        self._idle: list[Estimator] = []

    @property
    def info(self) -> SummaryInfo:
        info = new_struct("rdfcard_summary_info")
        core.rdfcard_summary_get_info(self._handle.pointer, info)
        return members_of(info, SummaryInfo, method=text_of(info.method))

    def __repr__(self) -> str:
        info = self.info
        return f"<rdfcard.Summary of {info.triples:,} triples, with {info.buckets:,} buckets and {info.edges:,} edges>"

    def __reduce__(self) -> tuple[Any, ...]:
        return summary_from_bytes, (saved_bytes(self.save), self._data)

    def save(self, path: FilePath) -> None:
        interruptibly(lambda _: call(core.rdfcard_summary_save, self._handle.pointer, c_string(path)))

    def with_data(self, data: Source) -> "Summary":
        """The same summary, which samples this data by default, and counts on it in `evaluate`."""
        graph, own = load(data), self._handle
        source = interruptibly(
            lambda _: Handle(
                "rdfcard_source", core.rdfcard_source_free, core.rdfcard_source_from_graph, own.pointer, graph._handle.pointer,
                rests_on=(own, graph._handle),
            )
        )
        return Summary(own, graph, source)

    def _work(self, job: Callable[..., Result], *arguments: Any) -> Result:
        try:
            estimator = self._idle.pop()
        except IndexError:
            estimator = Estimator(self._handle, self._source)
        try:
            return job(estimator, *arguments)
        finally:
            self._idle.append(estimator)

    def estimate(
        self,
        query: str | Query,
        *,
        mode: Mode | None = None,
        variance: bool = False,
        explain: bool = False,
        work_limit: int | None = None,
        seed: int = 0,
    ) -> Estimate:
        """How many answers the query has. `work_limit` is in steps of about a nanosecond."""
        if not variance and not work_limit:
            return self._work(Estimator.estimate, query, usual_options(mode, explain, seed))
        costly = {"variance": variance, "work_limit": work_limit or 0}
        return interruptibly(lambda stop: self._work(Estimator.estimate, query, estimate_options(mode, explain, seed, cancellation=stop, **costly)))

    def plan(self, query: str | Query, *, bound: Iterable[str] = (), mode: Mode | None = None) -> Plan:
        """The best order for nested loops, when the variables in `bound` will have values."""
        return self._work(Estimator.plan, parsed(query), [bound] if isinstance(bound, str) else bound, usual_options(mode))

    def evaluate(self, workload: Workload, *, mode: Mode | None = None, step_limit: int | None = None) -> list[Measurement]:
        """A row for each query or (query, count) of a list, or of what `read_workload` reads. Missing counts need `with_data`."""

        def count(query: Query) -> int:
            if not self._data:
                raise UnsupportedError("it has no count; use with_data to have it counted")
            return self._data.count(query, step_limit=step_limit)

        return list(measure(workload, lambda query: self.estimate(query, mode=mode), count))

    def to_dot(self, *, boxes: int = 12) -> str:
        """A picture of the graph's structure, as input for Graphviz."""
        dot = ffi.new("char **")
        call(build.rdfcard_summary_draw, self._handle.pointer, new_struct("rdfcard_draw_options", boxes=boxes), dot)
        return take_text(dot[0])

    def to_svg(self, *, boxes: int = 12) -> str:
        """That picture, laid out by Graphviz."""
        if not shutil.which("dot"):
            raise UnsupportedError("Graphviz's dot is not installed; install it, or use to_dot")
        return subprocess.check_output(["dot", "-Tsvg"], input=self.to_dot(boxes=boxes), encoding="utf-8", errors="replace")

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if shutil.which("dot") else None


def open(path: FilePath) -> Summary:
    """Opens a .rcs file."""
    return Summary(Handle("rdfcard_summary", core.rdfcard_summary_close, core.rdfcard_summary_open, c_string(path)))


def summary_from_bytes(image: bytes, data: Graph | None) -> Summary:
    summary = Summary(Handle("rdfcard_summary", core.rdfcard_summary_close, core.rdfcard_summary_open_memory, image, len(image)))
    return summary.with_data(data) if data else summary


def summarize(
    source: Source,
    *,
    method: str | None = None,
    edges: int | None = None,
    seed: int = 0,
    no_text: bool = False,
    syntax: str | None = None,
    base: str | None = None,
    lenient: bool = False,
    default_graph: DefaultGraph | None = None,
    threads: int | None = None,
) -> Summary:
    """Summarizes what `load` takes or gives. The options are those of the command."""
    notes = Notes()
    members = {"method": c_string(method), "edges": edges or 0, "seed": seed, "no_text": no_text, "threads": threads or 0}
    call(build.rdfcard_build_options_check, new_struct("rdfcard_build_options", **members))
    graph = load(source, syntax=syntax, base=base, lenient=lenient, default_graph=default_graph, threads=threads)

    def run(stop: Any) -> Handle:
        options = new_struct("rdfcard_build_options", cancellation=stop, **members, **notes.options)
        return Handle("rdfcard_summary", core.rdfcard_summary_close, build.rdfcard_summary_build, graph._handle.pointer, options)

    summary = Summary(interruptibly(run))
    notes.warn()
    return summary
