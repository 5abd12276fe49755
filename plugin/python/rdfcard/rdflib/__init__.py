"""Makes rdflib run a graph's queries in the order that its summary suggests."""

import weakref
from collections.abc import Iterator
from typing import Any

from rdflib import ConjunctiveGraph, Graph
from rdflib.plugins.sparql import CUSTOM_EVALS

from .._summary import Summary, summarize
from ._algebra import BASE
from ._group import Group

__all__ = ["optimize", "restore"]

# By id, since rdflib takes two graphs with one name for equal.
_summaries: dict[int, Summary] = {}


def optimize(graph: Graph, summary: Summary | None = None) -> Summary:
    """Summarizes a Graph or a Dataset, unless its summary is given. Call it again after large changes."""
    if not isinstance(graph, Graph):
        raise TypeError(f"optimize takes a Graph or a Dataset of rdflib, not {type(graph).__name__}")
    if summary is None:
        is_union = not isinstance(graph, ConjunctiveGraph) or graph.default_union
        summary = summarize(graph, base=BASE, lenient=True, default_graph="union" if is_union else "unnamed")
    _summaries[id(graph)] = summary
    weakref.finalize(graph, _summaries.pop, id(graph), None)
    CUSTOM_EVALS.setdefault("rdfcard", _evaluate)
    return summary


def restore(graph: Graph) -> None:
    """Lets rdflib order the graph's queries again."""
    _summaries.pop(id(graph), None)


def _dataset_of(context: Any) -> Any:
    try:
        return context.dataset
    except Exception:  # rdflib raises no narrower one for a plain graph
        return context.graph


def _evaluate(context: Any, part: Any) -> Iterator[Any]:
    group = Group.of(part) if part.name in ("BGP", "Join", "Filter") else None
    summary = _summaries.get(id(_dataset_of(context))) if group else None
    if group is None or summary is None:
        raise NotImplementedError
    return group.run(context, summary, in_named_graph=context.graph is not _dataset_of(context))
