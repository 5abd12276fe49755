"""Scores the values of one constant of the estimator, by building the command with each."""

import csv
import io
import math
import re
import statistics
from pathlib import Path
from typing import NamedTuple

from programs import BUILD, RDFCARD, output_of, run
from results import StudyError

SOURCE = Path(__file__).resolve().parents[2]
BUDGETS = [2000, 10000, 50000]
KINDS_OF_WORKLOAD: list[list[str]] = [[], ["--constructs"], ["--subgraphs", "--step-limit", "2000000"]]
MISS_PENALTY = 20  # 2 over the share of counts that an interval may miss


class Case(NamedTuple):
    data: Path
    summary: Path
    workload: Path


class Constant(NamedTuple):
    file: Path
    definition: re.Match[str]

    def source_with(self, value: float) -> str:
        text = self.definition.string
        return f"{text[: self.definition.start(1)]}{value!r}{text[self.definition.end(1) :]}"


def find_constant(name: str) -> Constant:
    """A name that several files have is written FILE:NAME."""
    file, _, name = name.rpartition(":")
    pattern = re.compile(rf"^static const (?:double|float) {re.escape(name)} = ([^;F]+)", re.MULTILINE)
    found = [
        Constant(path, match)
        for path in sorted(SOURCE.glob("estimator/**/*.c"))
        if str(path).endswith(file) and (match := pattern.search(path.read_text(encoding="utf-8")))
    ]
    if len(found) != 1:
        choices = " or ".join(f"{constant.file.name}:{name}" for constant in found)
        raise StudyError(f"write {choices}" if found else f"no file in estimator/ has the constant {name}")
    return found[0]


def prepare(data: Path, workload: Path | None, queries: int, folder: Path) -> list[Case]:
    folder.mkdir()
    index = folder / "data.rci"
    run(RDFCARD, "index", data, "-o", index)
    workloads = [workload] if workload else [folder / "patterns.tsv", folder / "constructs.tsv", folder / "subgraphs.tsv"]
    for path, options in zip([] if workload else workloads, KINDS_OF_WORKLOAD):
        run(RDFCARD, "workload", index, "-n", queries, *options, output=path)
    for edges in BUDGETS:
        run(RDFCARD, "summarize", index, "--edges", edges, "-o", folder / f"{edges}.rcs")
    return [Case(index, folder / f"{edges}.rcs", path) for edges in BUDGETS for path in workloads]


def score(rows: list[dict[str, str]]) -> list[float]:
    """The geometric mean q-error, the share of intervals that hold, and the interval score on a log scale."""
    held, scores = [], []
    for row in rows:
        count, low, high = (math.log(min(max(float(row[column]), 1), 1e290)) for column in ("count", "low", "high"))
        held.append(low <= count <= high)
        scores.append(high - low + MISS_PENALTY * max(low - count, count - high, 0))
    return [statistics.geometric_mean(float(row["qerror"]) for row in rows), statistics.fmean(held), statistics.fmean(scores)]


def compare(constant: Constant, values: list[float], cases: list[Case]) -> None:
    print("value\tmode\tqerror\theld\tinterval_score")
    for value in dict.fromkeys([float(constant.definition[1]), *values]):
        (BUILD / "experiments/fitted_file.c").write_text(constant.source_with(value), encoding="utf-8")
        run("make", "-s", "-C", BUILD, "-W", "experiments/fitted_file.c", "experiments/fitted")
        for mode in "refined", "sampled":
            rows: list[dict[str, str]] = []
            for case in cases:
                table = output_of(BUILD / "experiments/fitted", "eval", case.summary, case.workload, "--data", case.data, "--mode", mode, "--tsv", quiet=True)
                rows += csv.DictReader(io.StringIO(table), delimiter="\t", quoting=csv.QUOTE_NONE)
            print(f"{value:g}", mode, *(f"{figure:.4f}" for figure in score(rows)), sep="\t", flush=True)
