"""Parsed queries."""

import functools
from typing import Any

from ._native import Handle, c_string, core, new_struct


def encode(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"a query is a str or an rdfcard.Query, not {type(text).__module__}.{type(text).__name__}".replace("builtins.", ""))
    return text.encode(errors="surrogatepass")


class Query:
    """A SPARQL query that is parsed once, for any summary or graph.

    `prefixes` are PREFIX declarations that come before its own, and `name` stands for it in errors.
    """

    text: str
    _pointer: Any
    _owner: Handle
    _options: dict[str, Any]

    def __init__(self, text: str, *, base: str | None = None, prefixes: str | None = None, name: str | None = None) -> None:
        encoded = encode(text)
        strings = {"base_iri": c_string(base), "prefixes": c_string(prefixes), "name": c_string(name)}
        options = new_struct("rdfcard_parse_options", **strings)
        self._owner = Handle("rdfcard_query", core.rdfcard_query_free, core.rdfcard_query_parse, encoded, len(encoded), options)
        self._pointer = self._owner.pointer
        self.text, self._options = text, {"base": base, "prefixes": prefixes, "name": name}

    @classmethod
    def _inside(cls, owner: Handle, pointer: Any, text: str, **options: str | None) -> "Query":
        query = cls.__new__(cls)
        query._owner, query._pointer, query.text, query._options = owner, pointer, text, options
        return query

    def __reduce__(self) -> tuple[Any, ...]:
        return functools.partial(Query, **self._options), (self.text,)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Query({self.text!r})"


def parsed(query: str | Query) -> Query:
    return query if isinstance(query, Query) else Query(query)
