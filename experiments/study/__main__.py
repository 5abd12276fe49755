"""Measures rdfcard and other estimators on your graphs, or on generated ones, and writes a report."""

import argparse
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import changes
import fit
import guests
import plots
import report
import speed
import subgraphs
from accuracy import GraphStudy, add_peers
from programs import RDFCARD, run
from results import Results, StudyError

PARTS = ["accuracy", "speed", "updates", "search"]
GENERATED = {"even": ["--skew", "0.2"], "skewed": ["--skew", "1.5", "--seed", "1"]}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="study", description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default="study", metavar="FOLDER", help="default: study")
    parser.add_argument(
        "--graph", nargs="+", action="append", default=[], metavar=("NAME DATA", "WORKLOAD [PEERS]"),
        help="a graph, its queries (default: generated) and a table of other tools' estimates; may be repeated",
    )
    parser.add_argument(
        "--estimator", nargs=2, action="append", default=[], metavar=("NAME", "FILE.py:FUNCTION|COMMAND"),
        help="also measure an estimator of your own, as docs/benchmarks.md describes; may be repeated",
    )
    parser.add_argument("--isomorphic", action="store_true", help="in queries from .graph files, vertices take distinct values")
    parser.add_argument("--queries", type=int, default=200, metavar="N", help="to generate for a graph; default: 200")
    parser.add_argument("--triples", type=int, default=300000, metavar="N", help="of a generated graph; default: 300000")
    parser.add_argument("--scale", type=int, nargs="+", default=[], metavar="TRIPLES", help="also time generated graphs of these sizes")
    parser.add_argument("--shapes", type=int, metavar="TRIPLES", help="also time the commands on graphs of unlike shapes, of this size and 10 times it")
    parser.add_argument("--large", nargs=2, metavar=("TRIPLES", "MEMORY"), help="also summarize a generated graph within a memory limit")
    parser.add_argument("--only", nargs="*", choices=PARTS, default=PARTS, help="what to measure on each graph; default: all")
    parser.add_argument("--fit", nargs="+", metavar=("CONSTANT", "VALUE"), help="in place of the study, score values of a constant of the estimator")
    arguments = parser.parse_args()
    if arguments.fit and not all(re.fullmatch(r"-?(\d+\.?\d*|\.\d+)(e[-+]?\d\d?)?", value) for value in arguments.fit[1:]):
        parser.error("--fit takes the name of a constant, and numbers")
    if arguments.large and not arguments.large[0].isdecimal():
        parser.error("--large takes a number of triples, and a size such as 2G")
    if len({name for name, _ in arguments.estimator if name.isprintable()}) < len(arguments.estimator):
        parser.error("each --estimator needs a name of its own")
    for name, *paths in arguments.graph:
        if not 1 <= len(paths) <= 3 or not name.isprintable() or [graph[0] for graph in arguments.graph].count(name) > 1:
            parser.error("--graph takes a name of its own, DATA, and optionally WORKLOAD and PEERS")
        for path in paths:
            if not Path(path).exists():
                parser.error(f"{path}: no such file")
    return arguments


def study_graph(arguments: argparse.Namespace, results: Results, name: str, paths: list[Path], folder: Path) -> None:
    workload = paths[1] if paths[1:] else None
    if "accuracy" in arguments.only:
        GraphStudy(results, name, folder).run(paths[0], workload, arguments.queries)
        for guest, given in arguments.estimator:
            guests.add_guest(results, name, guest, given, paths[0])
        if paths[2:]:
            add_peers(results, name, paths[2])
    if "speed" in arguments.only:
        speed.against_serdi(results, name, paths[0], folder)
        speed.against_loading(results, name, paths[0], folder)
    if "updates" in arguments.only:
        changes.measure(results, name, paths[0], workload, folder)
    if "search" in arguments.only:
        speed.of_search(results, name, paths[0])


def graphs(arguments: argparse.Namespace, scratch: Path) -> Iterator[tuple[str, list[Path]]]:
    for name, *paths in arguments.graph:
        yield name, subgraphs.convert([Path(path).absolute() for path in paths], arguments.isomorphic, scratch)
    for name, options in () if arguments.graph else GENERATED.items():
        run(RDFCARD, "generate", "-n", arguments.triples, *options, output=scratch / "generated.nt")
        yield name, [scratch / "generated.nt"]


def measure(arguments: argparse.Namespace, results: Results, scratch: Path) -> None:
    # These come first, since a child's peak memory starts from ours.
    speed.at_scale(results, arguments.scale, scratch)
    if arguments.shapes:
        speed.on_shapes(results, arguments.shapes, scratch)
    if arguments.large:
        speed.beyond_memory(results, int(arguments.large[0]), arguments.large[1], scratch)
    for name, paths in graphs(arguments, scratch) if arguments.only else ():
        study_graph(arguments, results, name, paths, scratch)


def fit_constant(arguments: argparse.Namespace) -> None:
    constant = fit.find_constant(arguments.fit[0])
    with tempfile.TemporaryDirectory() as scratch:
        cases = []
        for number, (_, paths) in enumerate(graphs(arguments, Path(scratch))):
            cases += fit.prepare(paths[0], paths[1] if paths[1:] else None, arguments.queries, Path(scratch, str(number)))
        fit.compare(constant, [float(value) for value in arguments.fit[1:]], cases)


def main() -> None:
    arguments = parse_arguments()
    if arguments.fit:
        fit_constant(arguments)
        return
    output: Path = arguments.output
    results = Results()
    output.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(dir=output.absolute()) as scratch:
            measure(arguments, results, Path(scratch))
    finally:
        if results.estimates or results.speed:
            results.write(output)
    if not results.estimates:
        print(output / "speed.tsv")
        return
    own = [name for name in results.contenders() if name not in results.peers]
    (output / "accuracy.svg").write_text(plots.boxes(results, "graph", own), encoding="utf-8")
    (output / "report.html").write_text(report.page(results), encoding="utf-8")
    print(output / "report.html")


try:
    main()
except (StudyError, OSError) as error:
    sys.exit(f"study: {error}")
