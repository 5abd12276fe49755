"""Keyword search."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ._native import Handle, build, c_string, call, ffi, interruptibly, new_struct, text_of


@dataclass(slots=True)
class Answer:
    """Terms are written as in N-Triples."""

    root: str
    score: int  # the sum of the keywords' distances from the root
    matches: dict[str, str]  # the resource that has each keyword
    triples: list[tuple[str, str, str]]
    tree: str  # lines for a person
    sparql: str  # a query for this answer and its likes


def answer_of(found: Any) -> Answer:
    matches = {text_of(match.keyword): text_of(match.node) for match in found.matches[0 : found.match_count]}
    triples = (found.triples[i] for i in range(found.triple_count))
    spelt = [(text_of(triple.subject), text_of(triple.predicate), text_of(triple.object)) for triple in triples]
    return Answer(text_of(found.root), found.score, matches, spelt, text_of(found.tree), text_of(found.sparql))


class Searcher:
    """It indexes the graph's words at the first search."""

    def __init__(self, graph: Handle) -> None:
        self.graph = graph
        self.lock = threading.Lock()
        self.handle: Handle | None = None

    def start(self) -> Handle:
        options = new_struct("rdfcard_search_index_options", words_only=True)
        index = Handle("rdfcard_search_index", build.rdfcard_search_index_close, build.rdfcard_search_index_build, self.graph.pointer, options)
        return Handle(
            "rdfcard_searcher", build.rdfcard_searcher_free, build.rdfcard_searcher_new, index.pointer, self.graph.pointer,
            rests_on=(index, self.graph),
        )

    def run(self, keywords: Sequence[str], answers: int) -> list[Answer]:
        if answers < 1:
            raise ValueError("answers must be at least 1")
        texts = [c_string(keyword) for keyword in keywords]

        def search(_: Any) -> list[Answer]:
            with self.lock:
                self.handle = self.handle or self.start()
                options, result = new_struct("rdfcard_search_options", answers=answers), new_struct("rdfcard_search_result")
                call(build.rdfcard_searcher_run, self.handle.pointer, ffi.new("char *[]", texts), len(texts), options, result)
                return [answer_of(result.answers[i]) for i in range(result.answer_count)]

        return interruptibly(search)
