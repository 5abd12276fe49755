"""The working memory of estimates and plans. One thread has it at a time."""

from collections.abc import Iterable
from typing import Any

from ._native import Handle, call, core, exception_of, ffi, new_struct, take_text, text_of
from ._query import Query, encode
from ._results import Estimate, Plan, Step

MODES: list[Any] = [None, "expected", "refined", "sampled"]

# Found once, since an estimate takes only microseconds.
parse, run, free_query = core.rdfcard_query_parse, core.rdfcard_estimator_run, core.rdfcard_query_free
NULL = ffi.NULL


def keep_step(context: Any, text: Any, depth: int, rows: float, cost: float) -> None:
    ffi.from_handle(context).append(Step(text_of(text), depth, rows, cost))


hear_step = ffi.callback("rdfcard_step_fn", keep_step)


def variable_set(query: Any, names: Iterable[str]) -> Any:
    words = ffi.new("uint64_t[]", core.rdfcard_query_variable_count(query) // 64 + 1)
    for name in names:
        encoded = name.lstrip("?$").encode()
        number = core.rdfcard_query_find_variable(query, encoded, len(encoded))
        if number >= 64 * len(words):
            raise ValueError(f"the query has no variable {name}")
        words[number // 64] |= 1 << number % 64
    return words


class Estimator:
    def __init__(self, summary: Handle, source: Handle | None) -> None:
        self.handle = Handle("rdfcard_estimator", core.rdfcard_estimator_free, core.rdfcard_estimator_new, summary.pointer, rests_on=(summary, source))
        self.pointer = self.handle.pointer
        call(core.rdfcard_estimator_set_source, self.pointer, source.pointer if source else NULL)
        self.result = new_struct("rdfcard_estimate")
        self.error = ffi.new("rdfcard_error *")
        self.parsed = ffi.new("rdfcard_query **")

    def estimate(self, query: str | Query, options: Any) -> Estimate:
        result, error = self.result, self.error
        if isinstance(query, Query):
            status = run(self.pointer, query._pointer, options, result, error)
        else:
            text = encode(query)
            if parse(text, len(text), NULL, self.parsed, error):
                raise exception_of(error)
            own = self.parsed[0]
            try:
                status = run(self.pointer, own, options, result, error)
            finally:
                free_query(own)
        if status:
            raise exception_of(error)
        has_interval = result.has_interval
        return Estimate(
            result.estimate,
            result.low if has_interval else None,
            result.high if has_interval else None,
            result.at_most,
            tuple(map(text_of, result.guessed[0 : result.guessed_count])) if result.guessed_count else (),
            MODES[result.mode],
            result.approximate,
            result.proved_empty,
            result.counted,
            text_of(result.unknown_term) if result.unknown_term else None,
            result.variance if result.has_variance else None,
            text_of(result.explanation) if result.explanation else None,
        )

    def plan(self, query: Query, bound: Iterable[str], options: Any) -> Plan:
        variables = variable_set(query._pointer, bound)
        planning = new_struct("rdfcard_plan_options", cost_model=core.RDFCARD_COST_NESTED_LOOP, bound_variables=variables)
        steps: list[Step] = []
        text = ffi.new("char **")
        call(core.rdfcard_query_list_steps, self.pointer, query._pointer, options, planning, hear_step, ffi.new_handle(steps))
        call(core.rdfcard_query_reorder, self.pointer, query._pointer, options, planning, text)
        return Plan(take_text(text[0]), steps)
