#!/usr/bin/python3
"""Runs rdfcard summarize or index, with --memory, on a Dask cluster.

Every worker needs rdfcard, and must see the data, the output and the storage under the same paths.
A task takes the whole --memory, so give each worker one thread."""

import argparse
import contextlib
import itertools
import logging
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from distributed import Client, KilledWorker

RETRIES = 2  # of a task whose process is killed; Dask itself repeats those of a lost worker

# The exit status, the output and the messages. Debian's cloudpickle cannot send a NamedTuple.
Outcome = tuple[int, str, str]


def run_part(command: list[str]) -> Outcome:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode < 0:
        raise ChildProcessError(f"rdfcard was killed by signal {-done.returncode}")
    return done.returncode, done.stdout, done.stderr


@contextlib.contextmanager
def connect(scheduler: str) -> Iterator[Client]:
    with Client(scheduler) as client:
        try:
            yield client
        finally:
            # Dask closes with a timer pending, and may then log errors that are none of the build's.
            logging.disable()


def run_parts(client: Client, commands: list[list[str]]) -> list[str]:
    outcomes: list[Outcome] = client.gather(client.map(run_part, commands, pure=False, retries=RETRIES))
    for status, _, messages in outcomes:
        sys.stderr.write(messages)
        if status:
            sys.exit(1)
    return [output for _, output, _ in outcomes]


def run_steps(client: Client, program: str, folder: Path) -> None:
    for step in itertools.count():
        command = [program, "shard", str(folder), "--step", str(step)]
        tasks = int(run_parts(client, [command])[0])
        if not tasks:
            return
        if sys.stderr.isatty():
            print(f"step {step}: {tasks} tasks", file=sys.stderr)
        run_parts(client, [[*command, "--task", str(task)] for task in range(tasks)])


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="rdfcard-dask", description=__doc__)
    parser.add_argument("--scheduler", required=True, metavar="ADDRESS", help="such as tcp://127.0.0.1:8786")
    parser.add_argument("--storage", required=True, type=Path, metavar="FOLDER", help="for the working files")
    parser.add_argument("--program", default="rdfcard", metavar="PATH", help="of rdfcard, here and on the workers")
    parser.add_argument("command", choices=["summarize", "index"])
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="those of the command")
    return parser.parse_args()


def build(arguments: argparse.Namespace) -> None:
    program = str(Path(arguments.program).absolute()) if "/" in arguments.program else arguments.program
    scratch = Path(tempfile.mkdtemp(prefix="rdfcard-work-", dir=arguments.storage.absolute()))
    try:
        # The workers may be another user's, so the storage decides who has access.
        shutil.copymode(arguments.storage, scratch)
        folder = scratch / "job"
        status = subprocess.call([program, arguments.command, "--prepare", str(folder), *arguments.arguments])
        if status or not folder.exists():
            sys.exit(status)
        with connect(arguments.scheduler) as client:
            run_steps(client, program, folder)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        build(parse_arguments())
    except (OSError, ValueError, KilledWorker) as error:
        sys.exit(f"rdfcard-dask: {error}")
    except KeyboardInterrupt:
        sys.exit("rdfcard-dask: interrupted")


if __name__ == "__main__":
    main()
