"""Writes statements that are in memory as N-Quads, which the library reads."""

import datetime
import decimal
import numbers
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any
from urllib.parse import quote

XSD = "http://www.w3.org/2001/XMLSchema#"
SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\0": "\\u0000"})
ONE_TERM = re.compile(r'<[^\x00-\x20<>]*>|_:[\w-]+(\.+[\w-]+)*|"([^"\\\r\n]|\\.)*"(@[\w-]+|\^\^<[^\x00-\x20<>]*>)?')
DATATYPES: dict[type, str] = {
    bool: "boolean", numbers.Integral: "integer", float: "double", decimal.Decimal: "decimal", datetime.datetime: "dateTime", datetime.date: "date",
}


def valid_iri(text: str, base: str | None) -> str:
    if not SCHEME.match(text):
        if base is None:
            raise ValueError(f"{str(text)!r} is no absolute IRI; put a literal in double quotes, or give a base")
        text = base + str(text)
    return NOT_IN_IRI.sub(lambda found: quote(found[0]), text)


def spell_value(value: Any) -> str:
    datatype = next((name for kind, name in DATATYPES.items() if isinstance(value, kind)), None)
    if datatype is None:
        raise ValueError(f"{value!r} is no term")
    if isinstance(value, datetime.date):
        return f'"{value.isoformat()}"^^<{XSD}{datatype}>'
    text = format(value, "f") if isinstance(value, decimal.Decimal) else str(value).lower()
    return f'"{text.replace("inf", "INF").replace("nan", "NaN")}"^^<{XSD}{datatype}>'


def make_speller(base: str | None) -> Callable[[Any], str]:
    rdflib: Any = sys.modules.get("rdflib")

    def spell(term: Any) -> str:
        if rdflib and isinstance(term, rdflib.Literal):
            mark = f"@{term.language}" if term.language else f"^^<{valid_iri(term.datatype, base)}>" if term.datatype else ""
            return f'"{term.translate(ESCAPES)}"{mark}'
        if rdflib and isinstance(term, rdflib.BNode):
            return f"_:b{term.encode().hex()}"
        if rdflib and isinstance(term, rdflib.Graph):
            return spell(term.identifier)
        if not isinstance(term, str):
            return spell_value(term)
        if (rdflib and isinstance(term, rdflib.URIRef)) or not term.startswith(("<", '"', "_:")):
            return f"<{valid_iri(term, base)}>"
        if not ONE_TERM.fullmatch(term):
            raise ValueError(f"{term!r} is not one term of N-Triples")
        return term

    return spell


def statements_of(source: Iterable[Any]) -> Iterable[Any]:
    rdflib: Any = sys.modules.get("rdflib")
    if not rdflib or not isinstance(source, rdflib.ConjunctiveGraph):
        return source
    default = (source.default_graph if hasattr(source, "default_graph") else source.default_context).identifier
    return (
        (*triple, None if graph.identifier == default else graph.identifier)
        for graph in source.store.contexts()
        for triple, _ in source.store.triples((None, None, None), graph)
    )


def lines_of(source: Iterable[Any], base: str | None) -> Iterator[str]:
    spell = make_speller(base)
    for statement in statements_of(source):
        terms = () if isinstance(statement, str) else tuple(statement)
        if len(terms) not in (3, 4):
            raise ValueError(f"{statement!r} has neither three terms nor four")
        yield " ".join(map(spell, terms[:3] if terms[-1] is None else terms)) + " .\n"
