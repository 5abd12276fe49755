"""Writes rdflib's algebra as ours, and has it ordered."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rdflib import BNode, Literal, URIRef, Variable, paths
from rdflib.plugins.sparql.parserutils import CompValue

from .._estimator import Estimator, variable_set
from .._native import Handle, call, core, ffi, new_struct
from .._statements import valid_iri

# rdflib allows relative IRIs, and a summary does not.
BASE = "urn:rdfcard:relative:"
UNKNOWN = "urn:rdfcard:unknown"
GRAPH_NAME = Variable("the graph")
NANOS_PER_ROW = 2000

REPEATS = {"*": "ANY_NUMBER", "+": "ONE_OR_MORE", "?": "AT_MOST_ONE"}
OPERATORS = {"ConditionalAndExpression": "&&", "ConditionalOrExpression": "||", "UnaryNot": "!"}


def descendants(node: Any) -> Iterator[Any]:
    yield node
    if isinstance(node, dict):
        node = [*(key for key in node if isinstance(key, Variable)), *(value for key, value in node.items() if key != "_vars")]
    for child in node if isinstance(node, (list, tuple)) else ():
        yield from descendants(child)


def variables_of(node: Any) -> set[Any]:
    return {found for found in descendants(node) if isinstance(found, (Variable, BNode))}


class Writer:
    """`constants` are the values that the caller of a query has given to variables."""

    def __init__(self, builder: Any, constants: Mapping[Any, Any]) -> None:
        self.builder = builder
        self.constants = constants
        self.names: dict[Any, str] = {}

    @contextlib.contextmanager
    def part(self, kind: str, name: str | None = None) -> Iterator[None]:
        core.rdfcard_builder_open(self.builder, getattr(core, f"RDFCARD_PART_{kind}"), name.encode() if name else ffi.NULL)
        yield
        core.rdfcard_builder_close(self.builder)

    def variable(self, variable: Any) -> None:
        self.add(core.RDFCARD_TERM_VARIABLE, self.names.setdefault(variable, f"v{len(self.names)}"))

    def add(self, kind: int, *texts: str | None) -> None:
        text, *marks = (ffi.NULL if each is None else ffi.new("char[]", each.encode(errors="replace")) for each in texts)
        core.rdfcard_builder_add_term(self.builder, ffi.new("rdfcard_term *", [kind, text, len(text) - 1, *marks]))

    def constant(self, term: Any) -> None:
        if isinstance(term, Literal):
            self.add(core.RDFCARD_TERM_LITERAL, term, term.language, valid_iri(term.datatype, BASE) if term.datatype else None)
        else:
            self.add(core.RDFCARD_TERM_IRI, valid_iri(term, BASE) if isinstance(term, URIRef) else UNKNOWN)

    def term(self, term: Any) -> None:
        value = self.constants.get(term)
        if isinstance(value, (URIRef, Literal)):
            self.constant(value)
        elif isinstance(term, (Variable, BNode)):
            self.variable(term)
        else:
            self.constant(term)

    def path(self, path: Any) -> None:
        if isinstance(path, paths.MulPath):
            kind, steps = REPEATS[path.mod], [path.path]
        elif isinstance(path, paths.InvPath):
            kind, steps = "INVERSE", [path.arg]
        elif isinstance(path, paths.Path):
            kind = "SEQUENCE" if isinstance(path, paths.SequencePath) else "NEGATED" if isinstance(path, paths.NegatedPath) else "ALTERNATIVE"
            steps = getattr(path, "args")
        else:
            return self.term(path)
        with self.part(kind):
            for step in steps:
                self.path(step)

    def element(self, element: Any) -> None:
        if isinstance(element, tuple):
            with self.part("PATH" if isinstance(element[1], paths.Path) else "TRIPLE"):
                for term in element:
                    self.path(term)
            return
        with self.part("VALUES"):
            with self.part("ROW"):
                for variable in element.p.res[0]:
                    self.variable(variable)
            for row in element.p.res:
                with self.part("ROW"):
                    for value in row.values():
                        self.constant(value)

    def expression(self, node: Any) -> None:
        if not isinstance(node, CompValue):
            return self.term(node)
        parts = [value if isinstance(value, list) else [value] for key, value in node.items() if key not in ("_vars", "op", "iri")]
        arguments = [argument for part in parts for argument in part if argument is not None]
        operator = dict(node).get("op")
        name = OPERATORS.get(node.name) or (operator[0] if isinstance(operator, list) and len(operator) == 1 else operator)
        if node.name == "Function":
            name = valid_iri(node.iri, BASE)
        elif node.name.startswith("Builtin_") and "EXISTS" not in node.name:
            name = node.name.removeprefix("Builtin_")
        elif not isinstance(name, str):
            name, arguments = UNKNOWN, sorted(variables_of(node))
        with self.part("CALL", "!") if name == "NOT IN" else contextlib.nullcontext():
            with self.part("CALL", name.removeprefix("NOT ")):
                for argument in arguments:
                    self.expression(argument)


def find_ranks(
    estimator: Estimator, elements: Sequence[Any], conditions: Sequence[Any], bound: set[Any], constants: Mapping[Any, Any], in_named_graph: bool
) -> list[int]:
    made = ffi.new("rdfcard_builder **")
    call(core.rdfcard_builder_new, made)
    writer = Writer(made[0], constants)
    try:
        with writer.part("GRAPH" if in_named_graph else "GROUP"):
            if in_named_graph:
                writer.variable(GRAPH_NAME)
            for element in elements:
                writer.element(element)
            for condition in conditions:
                with writer.part("FILTER"):
                    writer.expression(condition)
    finally:
        query = Handle("rdfcard_query", core.rdfcard_query_free, core.rdfcard_builder_finish, made[0])
    variables = variable_set(query.pointer, (name for variable, name in writer.names.items() if variable in bound or variable == GRAPH_NAME))
    options = new_struct("rdfcard_order_options", bound_variables=variables, row_time=NANOS_PER_ROW)
    order = new_struct("rdfcard_order")
    call(core.rdfcard_estimator_order, estimator.pointer, query.pointer, ffi.NULL, options, order)
    return list(order.ranks[1 : 1 + len(elements)])
