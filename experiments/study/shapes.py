"""Graphs of unlike shapes, on which no command may take more than linear time or memory."""

from pathlib import Path
from typing import Callable, Iterator

Triple = tuple[str, str, str]

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
LIST_LENGTH = 10000
LITERAL_WORDS = 1000


def iri(kind: str, number: object = "") -> str:
    return f"<http://example.org/{kind}{number}>"


def records(size: int) -> Iterator[Triple]:
    for i in range(size // 2):
        yield iri("n", i), iri("name"), f'"record {i}"'
        yield iri("n", i), iri("status"), iri("status", i % 5)


def hub(size: int) -> Iterator[Triple]:
    return ((iri("hub"), iri("links"), iri("n", i)) for i in range(size))


def classes(size: int) -> Iterator[Triple]:
    return ((iri("n", i), f"<{RDF}type>", iri("Class", i)) for i in range(size))


def pairs(size: int) -> Iterator[Triple]:
    return ((iri("n", 2 * i), iri("links"), iri("n", 2 * i + 1)) for i in range(size))


def chain(size: int) -> Iterator[Triple]:
    return ((iri("n", i), iri("next"), iri("n", i + 1)) for i in range(size))


def lists(size: int) -> Iterator[Triple]:
    cells = size // 2
    for i in range(cells):
        if i % LIST_LENGTH == 0:
            yield iri("owner", i), iri("items"), f"_:cell{i}"
        is_last = (i + 1) % LIST_LENGTH == 0 or i + 1 == cells
        yield f"_:cell{i}", f"<{RDF}first>", iri("n", i)
        yield f"_:cell{i}", f"<{RDF}rest>", f"<{RDF}nil>" if is_last else f"_:cell{i + 1}"


def bipartite(size: int) -> Iterator[Triple]:
    side = round(size**0.5)
    return ((iri("n", i), iri("links"), iri("other", j)) for i in range(side) for j in range(side))


def predicates(size: int) -> Iterator[Triple]:
    """Each has ten triples."""
    nodes = size // 5
    return ((iri("n", i % nodes), iri("p", i // 10), iri("n", i * 7919 % (nodes + 1))) for i in range(size))


def literals(size: int) -> Iterator[Triple]:
    """About as many bytes as the others, in a hundredth of the triples."""
    for i in range(size // 100):
        words = " ".join(f"word{(i * 31 + j * j) % 50021}" for j in range(LITERAL_WORDS))
        yield iri("n", i), iri("text"), f'"{i} {words}"'


SHAPES: dict[str, Callable[[int], Iterator[Triple]]] = {
    shape.__name__: shape for shape in (records, hub, classes, pairs, chain, lists, bipartite, predicates, literals)
}


def write(shape: str, size: int, data: Path, added: Path) -> None:
    """Also a hundredth as many triples of the same shape about other nodes, for an update."""
    with open(data, "w", encoding="utf-8") as file:
        file.writelines(f"{s} {p} {o} .\n" for s, p, o in SHAPES[shape](size))
    with open(added, "w", encoding="utf-8") as file:
        for triple in SHAPES[shape](max(size // 100, 100)):
            file.write(" ".join(triple).replace("org/n", "org/new").replace("_:", "_:new") + " .\n")
