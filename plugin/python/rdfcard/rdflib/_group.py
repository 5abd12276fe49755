"""Runs joined triples, paths and tables in our order, and tests each condition as soon as it can."""

import warnings
import weakref
from collections.abc import Iterator
from typing import Any

from rdflib import XSD
from rdflib.paths import MulPath, Path
from rdflib.plugins.sparql.evalutils import _ebv
from rdflib.plugins.sparql.parserutils import CompValue
from rdflib.plugins.sparql.sparql import FrozenBindings

from .._errors import Error
from .._summary import Summary
from ._algebra import descendants, find_ranks, variables_of

# Their values depend on more than their arguments.
IMPURE = {f"Builtin_{name}" for name in ("EXISTS", "NOTEXISTS", "RAND", "BNODE", "UUID", "STRUUID")}

# A triple or a table, its variables' places in a match, and the conditions that follow it.
Step = tuple[Any, list[tuple[int, Any]], list[Any]]


def is_plain_table(part: Any) -> bool:
    rows = part.p.res if part.name == "ToMultiSet" and getattr(part.p, "name", None) == "values" else None
    if not rows or not rows[0] or any(type(value) is str for row in rows for value in row.values()):
        return False
    return len({tuple(row.values()) for row in rows}) == len(rows)


def joined_blocks(part: Any) -> list[list[Any]] | None:
    """Its patterns and tables. None if it has others, whose answers in rdflib depend on what is bound before them."""
    if part.name == "BGP":
        return [list(part.triples)]
    if part.name != "Join":
        return [[part]] if is_plain_table(part) else None
    left, right = joined_blocks(part.p1), joined_blocks(part.p2)
    # A join that is not lazy drops the repeated rows that a path on its right gives.
    if left is None or right is None or (not part.lazy and any(isinstance(node, Path) for node in descendants(right))):
        return None
    return left + right


def may_have_no_steps(path: Any) -> bool:
    inner = [*getattr(path, "args", ()), getattr(path, "arg", None), getattr(path, "path", None)] if isinstance(path, Path) else []
    return (isinstance(path, MulPath) and path.zero) or any(map(may_have_no_steps, inner))


def unanchored_paths(elements: list[Any], bound: set[Any]) -> set[Any]:
    """On a cycle, rdflib repeats the row of a path of no steps, but only if one of its ends is known."""
    found, known = set(), set(bound)
    for element in elements:
        if isinstance(element, tuple) and may_have_no_steps(element[1]) and all(variables_of(end) - known for end in element[::2]):
            found.add(element)
        known |= variables_of(element)
    return found


def conjuncts_of(condition: Any) -> list[Any]:
    if isinstance(condition, CompValue) and condition.name == "ConditionalAndExpression":
        operands = dict(condition.items())
        return [conjunct for operand in [operands["expr"], *operands.get("other", ())] for conjunct in conjuncts_of(operand)]
    return [condition]


def is_pure(condition: Any) -> bool:
    calls = (node for node in descendants(condition) if isinstance(node, CompValue))
    return not any(call.name in IMPURE or (call.name == "Function" and not call.iri.startswith(str(XSD))) for call in calls)


class Group:
    def __init__(self, part: Any, blocks: list[list[Any]]) -> None:
        self.blocks = blocks
        self.variables = list(variables_of(blocks))
        self.conjuncts = conjuncts_of(dict(part.items())["expr"]) if part.name == "Filter" else []
        self.visible = part._vars
        self.sees_all = part.no_isolated_scope
        self.plans: weakref.WeakKeyDictionary[Summary, dict[Any, Any]] = weakref.WeakKeyDictionary()

    @staticmethod
    def of(part: Any) -> "Group | None":
        """It is kept in the part, which runs once for each row of an OPTIONAL or each use of a prepared query."""
        if "rdfcard_group" not in vars(part):
            blocks = joined_blocks(part.p if part.name == "Filter" else part)
            part.rdfcard_group = Group(part, blocks) if blocks and sum(map(len, blocks)) > 1 else None
        group: Group | None = part.rdfcard_group
        return group

    def rdflibs_order(self, bound: set[Any]) -> list[Any]:
        elements: list[Any] = []
        for block in self.blocks:
            unknown = variables_of(block) - bound - variables_of(elements)
            elements += sorted(block, key=lambda element: sum(term in unknown for term in element))
        return elements

    def order(self, context: Any, summary: Summary, bound: set[Any], in_named_graph: bool) -> list[Any]:
        given = self.rdflibs_order(bound)
        try:
            ranks = summary._work(find_ranks, given, self.conjuncts, bound, context.initBindings or {}, in_named_graph)
        except (Error, ValueError) as error:
            warnings.warn(f"a query cannot be planned, so rdflib orders its joins: {error}")
            return given
        ours = [given[place] for place in sorted(range(len(given)), key=ranks.__getitem__)]
        return ours if unanchored_paths(ours, bound) == unanchored_paths(given, bound) else given

    def place_conditions(self, ordered: list[Any]) -> list[Step]:
        steps: list[Step] = []
        for element in ordered:
            terms = element if isinstance(element, tuple) else element.p.res[0]
            steps.append((element, [(place, term) for place, term in enumerate(terms) if variables_of(term)], []))
        for conjunct in self.conjuncts:
            needs, place = variables_of(conjunct).intersection(self.variables), 0
            while needs := needs - variables_of(ordered[place]):
                place += 1
            steps[place if is_pure(conjunct) else -1][2].append(conjunct)
        return steps

    def run(self, context: Any, summary: Summary, in_named_graph: bool) -> Iterator[Any]:
        row = dict(context.solution().items())
        bound = row.keys() & self.variables
        plans = self.plans.setdefault(summary, {})
        key = (in_named_graph, frozenset(bound))
        # The values that a caller gives to a prepared query are constants, and change from use to use.
        values, steps = plans.get(key, (None, None))
        if steps is None or values != context.initBindings:
            steps = self.place_conditions(self.order(context, summary, bound, in_named_graph))
            plans[key] = context.initBindings, steps
        rows = self.extend(context, steps, row, False)
        # As a row leaves GRAPH, rdflib changes the graph of that row's context.
        return (FrozenBindings(context.clone() if in_named_graph else context, row) for row in rows)

    def extend(self, context: Any, steps: list[Step], before: dict[Any, Any], is_untested: bool) -> Iterator[dict[Any, Any]]:
        """A condition that raises on a row is left for the end, which that row may never reach."""
        (element, places, conditions), *rest = steps
        if isinstance(element, tuple):
            pattern = list(element)
            for place, variable in places:
                pattern[place] = before.get(variable)
            matches = context.graph.triples(tuple(pattern))
            places = [(place, variable) for place, variable in places if pattern[place] is None]
        else:
            matches = (tuple(values.values()) for values in element.p.res)
        for match in matches:
            row = before.copy()
            for place, variable in places:
                value = row.setdefault(variable, match[place])
                if value is not match[place] and value != match[place]:
                    break
            else:
                has_raised = is_untested
                try:
                    if conditions and not self.passes(context, row, conditions):
                        continue
                except Exception:
                    has_raised = True
                if rest:
                    yield from self.extend(context, rest, row, has_raised)
                elif not has_raised or self.passes(context, row, self.conjuncts):
                    yield row

    def passes(self, context: Any, row: dict[Any, Any], conditions: list[Any]) -> bool:
        solution = FrozenBindings(context, row)
        scope = solution if self.sees_all else solution.forget(context, _except=self.visible)
        return all(_ebv(condition, scope) for condition in conditions)
