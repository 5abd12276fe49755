"""Reads the .graph files of the subgraph matching benchmarks, and writes them as RDF and SPARQL."""

import itertools
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from programs import RDFCARD, output_of
from results import StudyError

NAMESPACE = "http://example.org/"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
STEP_LIMIT = 20_000_000  # for a query without a count


class LabelledGraph(NamedTuple):
    labels: dict[int, int]
    edges: list[tuple[int, int, int]]


def read_lines(path: Path) -> Iterator[tuple[int, list[str]]]:
    content = path.read_bytes()
    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    return ((number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip())


def read_graph(path: Path) -> LabelledGraph:
    graph = LabelledGraph({}, [])
    sizes: list[int] = []
    for line, (kind, *fields) in read_lines(path):
        if kind not in ("t", "v", "e") or not 2 <= len(fields) <= 3 or not all(field.isdecimal() for field in fields):
            raise StudyError(f'{path}:{line}: expected "t VERTICES EDGES", "v ID LABEL [DEGREE]" or "e ID ID [LABEL]"')
        first, second, third = (*map(int, fields), 0)[:3]
        if kind == "t" and not sizes:
            sizes = [first, second]
        elif kind == "t" or (kind == "v" and first in graph.labels):
            raise StudyError(f"{path}:{line}: a second {'graph' if kind == 't' else 'vertex with this id'} starts here")
        elif kind == "v":
            graph.labels[first] = second
        elif first in graph.labels and second in graph.labels:
            graph.edges.append((first, second, third))
        else:
            raise StudyError(f"{path}:{line}: the edge has a vertex that no earlier line has")
    if sizes != [len(graph.labels), len(graph.edges)]:
        raise StudyError(f'{path}: it has {len(graph.labels)} vertices and {len(graph.edges)} edges, which its line "t" must say')
    return graph


def write_data(graph: LabelledGraph, path: Path) -> None:
    """An undirected edge is a triple each way."""
    with open(path, "w", encoding="utf-8") as file:
        for vertex, label in graph.labels.items():
            file.write(f"<{NAMESPACE}v{vertex}> {TYPE} <{NAMESPACE}L{label}> .\n")
        for a, b, label in graph.edges:
            file.writelines(f"<{NAMESPACE}v{s}> <{NAMESPACE}e{label}> <{NAMESPACE}v{o}> .\n" for s, o in ((a, b), (b, a)))


def query_text(graph: LabelledGraph, isomorphic: bool) -> str:
    parts = [f"?v{vertex} a :L{label} ." for vertex, label in graph.labels.items()]
    parts += [f"?v{a} :e{label} ?v{b} ." for a, b, label in graph.edges]
    pairs = itertools.combinations(graph.labels, 2) if isomorphic else iter(())
    parts += [f"FILTER(?v{a} != ?v{b})" for a, b in pairs if graph.labels[a] == graph.labels[b]]
    return f"PREFIX : <{NAMESPACE}> SELECT * {{ {' '.join(parts)} }}"


def list_queries(path: Path) -> list[tuple[Path, str]]:
    """Each with its count, or "". A list's lines start with a file's name, and end with its count."""
    folder = path if path.is_dir() else path.parent
    files = {file.name: file for file in sorted(folder.rglob("*.graph"))}
    if path.is_dir():
        return [(file, "") for file in sorted(folder.rglob("*.graph"))]
    queries = []
    for line, fields in read_lines(path):
        name = Path(fields[0]).name.removesuffix(".graph") + ".graph"
        if len(fields) < 2 or not fields[-1].isdecimal():
            raise StudyError(f"{path}:{line}: expected the name of a query's file, and last its count")
        if name not in files:
            raise StudyError(f"{path}:{line}: {name} is not in {folder} or below it")
        queries.append((files[name], fields[-1]))
    return queries


def count_missing(data: Path, workload: Path, rows: list[list[str]]) -> list[list[str]]:
    summary = workload.with_suffix(".rcs")
    output_of(RDFCARD, "summarize", data, "-o", summary, quiet=True)
    table = output_of(RDFCARD, "eval", summary, workload, "--data", data, "--mode", "refined", "--step-limit", STEP_LIMIT, "--tsv", quiet=True)
    counts = {cells[0]: cells[2] for cells in (line.split("\t") for line in table.splitlines()[1:])}
    if len(counts) < len(rows):
        print(f"note: {len(rows) - len(counts)} queries were too costly to count, and are left out", file=sys.stderr)
    return [[name, shape, counts[name], text] for name, shape, _, text in rows if name in counts]


def write_workload(rows: list[list[str]], path: Path) -> None:
    path.write_text("".join("\t".join(row) + "\n" for row in [["id", "shape", "count", "query"], *rows]), encoding="utf-8")


def convert(paths: list[Path], isomorphic: bool, folder: Path) -> list[Path]:
    """Replaces a .graph file and its queries by files that rdfcard reads. Other graphs stay as they are."""
    if paths[0].suffix != ".graph":
        return paths
    data, workload = folder / "labelled.nt", folder / "labelled.tsv"
    write_data(read_graph(paths[0]), data)
    if not paths[1:] or paths[1].suffix in (".tsv", ".csv"):
        return [data, *paths[1:]]
    rows = []
    for file, count in list_queries(paths[1]):
        if file != paths[0]:
            query = read_graph(file)
            density = next((word for word in ("dense", "sparse") if word in file.stem), "size")
            rows.append([" ".join(file.stem.split()), f"{density}_{len(query.labels):02}", count, query_text(query, isomorphic)])
    if not rows:
        raise StudyError(f"{paths[1]}: it has no query in a .graph file")
    write_workload(rows, workload)
    if paths[1].is_dir():
        write_workload(count_missing(data, workload, rows), workload)
    return [data, workload, *paths[2:]]
