"""What a summary tells. A list of any of these can be given to pandas.DataFrame."""

from dataclasses import dataclass
from typing import Literal

Mode = Literal["expected", "refined", "sampled"]


@dataclass(slots=True)
class Estimate:
    estimate: float
    low: float | None  # the count is from low to high nine times out of ten; the expected mode has neither
    high: float | None
    at_most: float  # the count never passes it; it may be infinite
    guessed: tuple[str, ...]  # the constructs whose effect was only guessed at
    mode: Mode
    approximate: bool  # a limit cut the work short
    proved_empty: bool
    counted: bool  # the estimate is the true count
    unknown_term: str | None  # a constant that the graph lacks
    variance: float | None
    explanation: str | None


@dataclass(slots=True)
class Step:
    step: str
    depth: int  # it stands inside the latest step of a lower depth
    rows: float  # of its group so far, or NaN
    cost: float


@dataclass(slots=True)
class Plan:
    sparql: str  # the query, rewritten in the best order
    steps: list[Step]

    def __str__(self) -> str:
        lines = (f"{step.rows:12.6g} {step.cost:12.6g}  {'  ' * step.depth}{step.step}" for step in self.steps)
        return "\n".join([f"{'rows':>12} {'cost':>12}", *lines])


@dataclass(slots=True)
class Measurement:
    """What could not be found is None, and `problem` says why."""

    id: str
    shape: str | None = None
    count: int | None = None
    estimate: float | None = None
    qerror: float | None = None
    low: float | None = None
    high: float | None = None
    at_most: float | None = None
    guessed: tuple[str, ...] = ()
    micros: float | None = None
    query: str | None = None
    problem: str | None = None


@dataclass(slots=True)
class SummaryInfo:
    triples: int
    terms: int
    predicates: int
    classes: int
    named_graphs: int
    quads: int
    buckets: int
    edges: int
    bytes: int
    method: str
