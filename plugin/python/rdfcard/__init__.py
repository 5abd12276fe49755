"""Estimates how many answers a SPARQL query has, from a summary of the RDF graph.

    summary = rdfcard.summarize("dump.nt.gz")
    summary.estimate("SELECT * { ?s a ?class }").estimate
"""

import importlib
from typing import TYPE_CHECKING

from . import _native
from ._errors import Error, FileError, LimitError, ParseError, UnsupportedError
from ._graph import Graph, GraphInfo, load
from ._query import Query
from ._results import Estimate, Measurement, Plan, Step, SummaryInfo
from ._search import Answer
from ._summary import Summary, open, summarize
from ._workload import WorkloadQuery, qerror, read_workload

__version__: str = _native.text_of(_native.core.rdfcard_version())
__all__ = [
    "Answer", "Error", "Estimate", "FileError", "Graph", "GraphInfo", "LimitError", "Measurement", "ParseError", "Plan",
    "Query", "Step", "Summary", "SummaryInfo", "UnsupportedError", "WorkloadQuery",
    "load", "open", "qerror", "read_workload", "summarize",
]

if TYPE_CHECKING:
    from . import rdflib as rdflib

    __all__ += ["rdflib"]
else:

    def __getattr__(name: str) -> object:
        # Only its users need rdflib installed.
        if name == "rdflib":
            return importlib.import_module(".rdflib", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
