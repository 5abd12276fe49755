"""PostgreSQL's estimates, from a server of our own that has no network port."""

import math
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import IO, Iterator

from results import StudyError, quantile


def find_programs() -> Path | None:
    on_path = shutil.which("initdb")
    found = [Path(on_path).resolve()] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].parent if found else None


def run_script(programs: Path, script: IO[bytes]) -> str:
    # The server refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="rdfcard-") as folder:
        if user:
            shutil.chown(folder, user)
        # None of the user's own PG settings may lead elsewhere.
        environment = {"PATH": os.defpath, "LC_ALL": "C", "PGDATA": f"{folder}/data", "PGHOST": folder, "PGUSER": "study"}

        def call(program: str, *arguments: str, stdin: IO[bytes] | None = None) -> str:
            done = subprocess.run(
                [programs / program, *arguments], stdin=stdin, capture_output=True, text=True, cwd=folder, env=environment, user=user
            )
            if done.returncode:
                raise StudyError(f"PostgreSQL's {program} failed: {done.stderr.strip()}")
            return done.stdout

        call("initdb", "--username=study", "--auth=trust", "--no-sync")
        with open(f"{folder}/data/postgresql.conf", "a") as settings:
            settings.write(f"listen_addresses = ''\nunix_socket_directories = '{folder}'\nfsync = off\nautovacuum = off\n")
        call("pg_ctl", "start", "--wait", "--log=log")
        try:
            return call("psql", "--no-psqlrc", "--quiet", "--tuples-only", "--set=ON_ERROR_STOP=1", "postgres", stdin=script)
        finally:
            call("pg_ctl", "stop", "--wait", "--mode=immediate")


def estimates(programs: Path, script: Path) -> Iterator[tuple[int, float, float]]:
    """Each query's number, rows, and warm planning time in microseconds."""
    with open(script, "rb") as file:
        parts = re.split(r"^query (\d+)$", run_script(programs, file), flags=re.MULTILINE)
    for number, plans in zip(parts[1::2], parts[2::2]):
        rows = re.search(r"rows=(\d+)", plans)
        times = [1000 * float(millis) for millis in re.findall(r"Planning Time: ([\d.]+) ms", plans)]
        # A query that is plainly empty is not asked.
        yield int(number), float(rows[1]) if rows else 0, quantile(times[1:], 50) if rows else math.nan
