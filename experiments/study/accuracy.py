"""Measures every estimator on one graph."""

import csv
import io
import math
import sys
from pathlib import Path
from urllib.parse import unquote

import postgres
from programs import BUILD, RDFCARD, info, run, table
from results import DEFAULT, EQUAL_TIME, OURS, Bound, Plan, Query, Results, StudyError, Summary

BUDGETS = [2000, 10000, 50000, 200000]
WALKS = ["wanderjoin:100", "wanderjoin:1000", "wanderjoin:10000"]
SAMPLES = ["sampled:200000", "sampled", "sampled:10000000"]
PAPER = "typed 30000"
QUOTIENTS = [
    *("weak", "strong", "typed-weak", "typed-strong", "typed-weak-general", "typed-strong-general", "type-hierarchy"),
    *("types", "1-forward", "1-backward", "1-forward-backward", "bisimulation"),
]

# The paper's summary, and the same with one of its parts changed.
VARIANTS: dict[str, list[object]] = {
    PAPER: [],
    "typed 30000, one partition": ["--partitions", 1],
    "typed, not refined": ["--edges", 2**31 - 2],
    "typed 10000": ["--edges", 10000],
    "typed 2000": ["--edges", 2000],
}


class GraphStudy:
    def __init__(self, results: Results, name: str, folder: Path) -> None:
        self.results = results
        self.name = name
        self.folder = folder
        self.index = folder / "data.rci"
        self.workload = folder / "workload.tsv"

    def summarize(self, name: str, *options: object) -> Path:
        print(f"{self.name}: {name}", file=sys.stderr)
        path = self.folder / "summary.rcs"
        usage = run(RDFCARD, "summarize", self.index, *options, "-o", path)
        facts = info(path)
        self.results.summaries.append(
            Summary(self.name, name, facts["method"], facts["buckets"], facts["edges"], facts["bytes"], usage.seconds)
        )
        return path

    def estimate(self, path: Path, summary: str, *estimators: str, label: str = "") -> None:
        for estimator, number, value, micros in table("estimators", path, self.index, self.workload, *estimators):
            if estimator.startswith("bound:"):
                self.results.bounds.append(Bound(self.name, int(number), int(estimator.split(":")[1]), float(value)))
            else:
                self.results.add(self.name, summary, label or estimator, int(number), float(value), float(micros))

    def read_workload(self, summary: Path, workload: Path | None, count: int) -> None:
        if workload:
            self.workload = workload
        else:
            run(RDFCARD, "workload", self.index, "-n", count, output=self.workload)
        rows = table("export", summary, self.index, self.workload, "table")
        self.results.queries[self.name] = [
            Query(name, shape, min(float(answers), sys.float_info.max), unquote(text)) for name, shape, answers, text in rows
        ]

    def run_baselines(self, summary: Path) -> None:
        self.estimate(summary, "", "independence", "characteristic-sets", *WALKS)
        times = [row.micros for row in self.results.select("sampled", self.name)]
        self.estimate(summary, "", f"wanderjoin-micros:{sum(times) / max(len(times), 1)}", label=EQUAL_TIME)
        programs = postgres.find_programs()
        if not programs:
            self.results.note(f"{self.name}: PostgreSQL is not installed, so it is left out")
            return
        script = self.folder / "postgres.sql"
        run(BUILD / "experiments/export", summary, self.index, self.workload, "sql", output=script)
        for number, rows, micros in postgres.estimates(programs, script):
            self.results.add(self.name, "", "postgresql", number, rows, micros)

    def run(self, data: Path, workload: Path | None, count: int) -> None:
        run(RDFCARD, "index", data, "-o", self.index)
        summary = self.summarize(DEFAULT)
        self.read_workload(summary, workload, count)
        self.estimate(summary, DEFAULT, *SAMPLES, *OURS[1:])
        self.run_baselines(summary)
        for number, patterns, mode, ratio, micros in table("plans", summary, self.index, self.workload):
            self.results.plans.append(Plan(self.name, int(number), int(patterns), mode, float(ratio), float(micros)))
        for name, edges in ((f"split {edges}", edges) for edges in BUDGETS):
            if name != DEFAULT:
                self.estimate(self.summarize(name, "--edges", edges), name, "refined")
        for name, options in VARIANTS.items():
            more = ["formula-1", "bounds"] if name == PAPER else []
            self.estimate(self.summarize(name, "--method", "typed", *options), name, "expected", *more)
        for name in QUOTIENTS:
            self.estimate(self.summarize(name, "--method", name), name, "refined")


def add_peers(results: Results, graph: str, path: Path) -> None:
    """Reads a table of an id and a column for each tool. A cell without a number is no estimate."""
    content = path.read_bytes()
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError as error:
        raise StudyError(f"{path}: the text is not UTF-8; save it in that encoding") from error
    separator = next((mark for mark in "\t,;" if mark in text.split("\n")[0]), "\t")
    header, *rows = [*csv.reader(io.StringIO(text, newline=""), delimiter=separator)] or [[]]
    columns = [" ".join(cell.split()) for cell in header]
    if "id" not in map(str.lower, columns):
        raise StudyError(f"{path}:1: expected a header with the column id, and one for each tool")
    key = [name.lower() for name in columns].index("id")
    numbers = {query.id: number for number, query in enumerate(results.queries[graph])}
    for line, row in enumerate(rows, 2):
        if any(row) and (key >= len(row) or row[key].strip() not in numbers):
            raise StudyError(f"{path}:{line}: the workload has no query with this id")
        for name, cell in zip(columns, row if any(row) else []):
            try:
                value = float(cell)
            except ValueError:
                if cell.strip()[:1].isdigit() and name.lower() != "id":
                    raise StudyError(f'{path}:{line}: "{cell}" is not a plain number') from None
                continue
            if name.lower() != "id" and not math.isnan(value):
                results.add(graph, "", f"{name} (given)", numbers[row[key].strip()], value, math.nan)
    results.peers += [f"{name} (given)" for name in columns if f"{name} (given)" not in results.peers]
