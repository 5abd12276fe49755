"""Runs the project's programs."""

import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any, NamedTuple

from results import StudyError

BUILD = Path(os.environ.get("RDFCARD_BUILD", Path(__file__).resolve().parents[2] / "build"))
RDFCARD = BUILD / "rdfcard"


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int


def run(*arguments: object, output: Path | None = None) -> Usage:
    """What it says on standard error goes to the user."""
    with open(output or os.devnull, "wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen([str(argument) for argument in arguments], stdout=file)
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise StudyError(f"{Path(str(arguments[0])).name} failed")
    return Usage(time.perf_counter() - start, usage.ru_maxrss * 1024)


def output_of(*arguments: object, quiet: bool = False) -> str:
    """If `quiet`, its notes are shown only when it fails."""
    done = subprocess.run([str(argument) for argument in arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE if quiet else None)
    if done.returncode:
        raise StudyError(f"{Path(str(arguments[0])).name} failed\n{(done.stderr or b'').decode(errors='replace')}".strip())
    return done.stdout.decode()


def table(program: str, *arguments: object) -> list[list[str]]:
    """The rows of the first table that a program of experiments/ prints."""
    text = output_of(BUILD / "experiments" / program, *arguments).split("\n\n")[0]
    return [line.split("\t") for line in text.split("\n")[1:] if line]


def info(path: Path) -> Any:
    return json.loads(output_of(RDFCARD, "info", path, "--json"))


def qerrors(summary: Path, workload: Path, *options: object) -> list[float]:
    """Of the refined mode."""
    lines = output_of(RDFCARD, "eval", summary, workload, "--mode", "refined", "--tsv", *options, quiet=True).splitlines()
    return [float(line.split("\t")[4]) for line in lines[1:]]
