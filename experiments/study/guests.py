"""Runs a user's own estimator, which is a Python callable or a command."""

import contextlib
import importlib
import json
import math
import re
import runpy
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from results import Results, StudyError

Estimator = Callable[[str], object]


def find_function(place: str, name: str) -> Callable[[Path], Estimator]:
    is_file = place.endswith(".py")
    sys.path.append(str(Path(place).parent if is_file else Path.cwd()))
    function: Callable[[Path], Estimator] = (runpy.run_path(place) if is_file else vars(importlib.import_module(place)))[name]
    return function


@contextlib.contextmanager
def start_command(command: str, data: Path) -> Iterator[Estimator]:
    with subprocess.Popen([*shlex.split(command), data], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        queries, answers = process.stdin, process.stdout

        def ask(query: str) -> object:
            assert queries and answers
            with contextlib.suppress(BrokenPipeError):
                queries.write(json.dumps(query).encode() + b"\n")
            line = answers.readline()
            if not line:
                raise StudyError("the command ended before it had answered")
            return line.decode(errors="replace").strip() or None

        yield ask


def start(given: str, data: Path) -> contextlib.AbstractContextManager[Estimator]:
    named = re.fullmatch(r"([\w.]+|.+\.py):(\w+)", given)
    return contextlib.nullcontext(find_function(named[1], named[2])(data)) if named else start_command(given, data)


def number_of(answer: object) -> float:
    """NaN for no estimate."""
    number = math.nan if answer is None else float(str(answer))
    if number < 0:
        raise ValueError(f"{answer} is negative")
    return min(number, sys.float_info.max)


def add_guest(results: Results, graph: str, name: str, given: str, data: Path) -> None:
    queries, place, label = results.queries[graph], "at its start", f"{name} (yours)"
    try:
        with start(given, data) as estimate:
            # The first query is asked twice, since its time would include loading the data.
            for turn, (number, query) in enumerate([*enumerate(queries[:1]), *enumerate(queries)]):
                place = f"on query {query.id}"
                began = time.perf_counter()
                answer = estimate(query.text)
                micros = (time.perf_counter() - began) * 1e6
                if turn and not math.isnan(value := number_of(answer)):
                    results.add(graph, "", label, number, value, micros)
    except Exception as error:
        raise StudyError(f"{given}: failed {place} of {graph}: {type(error).__name__}: {error}") from error
    results.guests += [label] * (label not in results.guests)
