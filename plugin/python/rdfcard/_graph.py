"""The data itself."""

import itertools
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Literal, cast

from ._errors import LimitError, ParseError
from ._files import copy_of, name_of, saved_bytes, temporary_path
from ._native import FilePath, Handle, Notes, build, c_string, call, core, ffi, interruptibly, members_of, new_struct, take_text
from ._query import Query, parsed
from ._search import Answer, Searcher
from ._statements import lines_of

DefaultGraph = Literal["union", "unnamed"]
DEFAULT_GRAPHS = [None, "union", "unnamed"]

# A count within so many steps is over too soon to need Ctrl-C.
QUICK_STEPS = 200_000


@dataclass(slots=True)
class GraphInfo:
    triples: int
    terms: int
    predicates: int
    named_graphs: int
    quads: int


class Graph:
    """An indexed graph from `load`. It never changes, and threads may share it."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        self._searcher = Searcher(handle)
        self._quick = new_struct("rdfcard_count_options", step_limit=QUICK_STEPS)

    @property
    def info(self) -> GraphInfo:
        info = new_struct("rdfcard_graph_info")
        core.rdfcard_graph_get_info(self._handle.pointer, info)
        return members_of(info, GraphInfo)

    def __repr__(self) -> str:
        return f"<rdfcard.Graph of {self.info.triples:,} triples>"

    def __reduce__(self) -> tuple[Any, ...]:
        return graph_from_bytes, (saved_bytes(self.save),)

    def save(self, path: FilePath) -> None:
        """Writes an index (.rci), which `load` opens without parsing."""
        interruptibly(lambda _: call(core.rdfcard_graph_save, self._handle.pointer, c_string(path)))

    def count(self, query: str | Query, *, step_limit: int | None = None) -> int:
        """The true number of answers. It raises LimitError after `step_limit` steps."""
        own = parsed(query)

        def run(options: Any) -> int:
            count = new_struct("rdfcard_count")
            call(core.rdfcard_graph_count_with, self._handle.pointer, own._pointer, options, count)
            return int(take_text(count.decimal))

        if not step_limit or step_limit >= QUICK_STEPS:
            try:
                return run(self._quick)
            except LimitError:
                pass
        return interruptibly(lambda stop: run(new_struct("rdfcard_count_options", step_limit=step_limit or 0, cancellation=stop)))

    def search(self, *keywords: str, answers: int = 5) -> list[Answer]:
        """The closest connections between keywords, each of one or more words."""
        return self._searcher.run(keywords, answers)


Source = Graph | FilePath | IO[Any] | Iterable[Any]


def load(
    source: Source,
    *,
    syntax: str | None = None,
    base: str | None = None,
    lenient: bool = False,
    default_graph: DefaultGraph | None = None,
    threads: int | None = None,
) -> Graph:
    """Reads a file, a folder or an index; several of those; an open file; an rdflib graph; or triples or quads.

    `lenient` skips bad lines with a warning. By default, the default graph is the union of all.
    """
    if isinstance(source, Graph):
        return source
    if default_graph not in DEFAULT_GRAPHS:
        raise ValueError(f'default_graph is "union" or "unnamed", not {default_graph!r}')
    notes = Notes()

    def read(paths: Iterable[FilePath], syntax: str | None, base: str | None) -> Graph:
        names = [c_string(path) for path in paths]
        strings = {"syntax": c_string(syntax), "base_iri": c_string(base)}
        numbers = {"lenient": lenient, "default_graph": DEFAULT_GRAPHS.index(default_graph), "threads": threads or 0}

        def run(stop: Any) -> Handle:
            options = new_struct("rdfcard_load_options", cancellation=stop, **strings, **numbers, **notes.options)
            return Handle("rdfcard_graph", core.rdfcard_graph_close, build.rdfcard_graph_load, ffi.new("char *[]", names), len(names), options)

        return Graph(interruptibly(run))

    def read_stream(stream: IO[Any]) -> Graph:
        with copy_of(stream) as path:
            graph = read([path], syntax, base or Path(name_of(stream)).absolute().as_uri())
        notes.rename(str(path), name_of(stream))
        return graph

    def read_statements(statements: Iterable[Any]) -> Graph:
        with temporary_path("statements") as path:
            write_statements(statements, base, path)
            try:
                graph = read([path], "nquads", base)
            except ParseError as error:
                raise at_statement(error.line, str(error).partition(": ")[2]) from None
        notes.rename(str(path), path.name)
        return graph

    # A DataFrame has its columns as attributes, so its class is asked.
    if hasattr(type(source), "itertuples"):
        graph = read_statements(cast(Any, source).itertuples(index=False))
    elif hasattr(source, "read"):
        graph = read_stream(cast(IO[Any], source))
    elif hasattr(source, "store"):
        graph = read_statements(cast(Any, source))
    else:
        items = iter([source] if isinstance(source, (str, bytes, os.PathLike)) else source)
        first = list(itertools.islice(items, 1))
        is_paths = first and isinstance(first[0], (str, bytes, os.PathLike))
        graph = read([*first, *items], syntax, base) if is_paths else read_statements(itertools.chain(first, items))
    notes.warn()
    return graph


def graph_from_bytes(image: bytes) -> Graph:
    """The index stays mapped when its file is gone."""
    with temporary_path("graph.rci") as path:
        path.write_bytes(image)
        return load(path)


def at_statement(number: int | None, cause: object) -> ParseError:
    error = ParseError(f"statement {number}: {cause}")
    error.line = number
    return error


def write_statements(source: Iterable[Any], base: str | None, path: Path) -> None:
    written = 0
    with path.open("w", encoding="utf-8", errors="surrogatepass") as file:
        try:
            for written, line in enumerate(lines_of(source, base), 1):
                file.write(line)
        except ValueError as error:
            raise at_statement(written + 1, error) from error
