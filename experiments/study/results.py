"""What a study has measured, and its files."""

import math
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterable, NamedTuple, Sequence

DEFAULT = "split 50000"
OURS = ["sampled", "refined", "expected"]
BASELINES = ["wanderjoin:1000", "characteristic-sets", "independence", "postgresql"]
EQUAL_TIME = "wanderjoin, equal time"


class StudyError(Exception):
    """Its text is for the user."""


class Query(NamedTuple):
    id: str
    shape: str
    answers: float
    text: str


class Estimate(NamedTuple):
    graph: str
    summary: str  # empty for an estimator that has none of ours
    estimator: str
    number: int  # of the query in its workload
    id: str
    shape: str
    answers: float
    estimate: float
    qerror: float
    micros: float  # NaN if unknown

    @property
    def signed(self) -> float:
        return math.copysign(math.log10(self.qerror), self.estimate - self.answers)


class Summary(NamedTuple):
    graph: str
    name: str
    method: str
    buckets: int
    edges: int
    bytes: int
    seconds: float


class Bound(NamedTuple):
    graph: str
    number: int
    qerror: int
    probability: float


class Plan(NamedTuple):
    graph: str
    number: int
    patterns: int
    mode: str
    ratio: float  # NaN if the best plan is unknown
    micros: float


class Figure(NamedTuple):
    graph: str
    what: str
    value: float
    unit: str


@dataclass
class Results:
    queries: dict[str, list[Query]] = field(default_factory=dict)
    estimates: list[Estimate] = field(default_factory=list)
    summaries: list[Summary] = field(default_factory=list)
    bounds: list[Bound] = field(default_factory=list)
    plans: list[Plan] = field(default_factory=list)
    speed: list[Figure] = field(default_factory=list)
    peers: list[str] = field(default_factory=list)
    guests: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        print(f"study: note: {text}", file=sys.stderr)
        self.notes.append(text)

    def add(self, graph: str, summary: str, estimator: str, number: int, estimate: float, micros: float) -> None:
        query = self.queries[graph][number]
        low, high = sorted(min(max(value, 1), sys.float_info.max) for value in (estimate, query.answers))
        self.estimates.append(
            Estimate(graph, summary, estimator, number, query.id, query.shape, query.answers, estimate, high / low, micros)
        )

    def select(self, estimator: str, graph: str | None = None, summary: str = DEFAULT) -> list[Estimate]:
        return [
            row
            for row in self.estimates
            if row.estimator == estimator and graph in (None, row.graph) and row.summary in (summary, "")
        ]

    def contenders(self) -> list[str]:
        return [name for name in OURS + BASELINES + self.guests + self.peers if self.select(name)]

    def write(self, folder: Path) -> None:
        for name in "estimates", "summaries", "bounds", "plans", "speed":
            rows = getattr(self, name)
            lines = [rows[0]._fields, *rows] if rows else []
            text = "".join("\t".join(map(str, line)) + "\n" for line in lines)
            (folder / f"{name}.tsv").write_text(text, encoding="utf-8")


def quantile(values: Iterable[float], percent: int) -> float:
    """By nearest rank, of the values that are known."""
    known = sorted(value for value in values if not math.isnan(value))
    return known[max(math.ceil(len(known) * percent / 100), 1) - 1] if known else math.nan


def qerror(rows: Sequence[Estimate], percent: int) -> float:
    return quantile((row.qerror for row in rows), percent)


def latency(rows: Sequence[Estimate], percent: int = 50) -> float:
    return quantile((row.micros for row in rows), percent)
