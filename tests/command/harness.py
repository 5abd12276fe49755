"""Runs the rdfcard command in a temporary folder."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RDFCARD_BUILD", SOURCE / "build"))
SHARED = Path(os.environ.get("RDFCARD_SHARED", SOURCE.parent / "shared"))
PREFIX = "PREFIX : <http://example.org/>\n"
SKIPPED = 77

needs_shared = unittest.skipUnless(
    (SHARED / "spec").is_dir(), "the reference data (RDFCARD_SHARED) is missing"
)


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def run_command(self, *arguments, stdin=b"", status=0):
        done = subprocess.run(
            [BUILD / "rdfcard", *map(str, arguments)],
            cwd=self.folder,
            input=stdin,
            capture_output=True,
        )
        self.stderr = done.stderr.decode()
        if status is not None:
            self.assertEqual(done.returncode, status, f"{arguments}: {self.stderr}")
        self.status = done.returncode
        return done.stdout.decode()

    def run_json(self, *arguments):
        return json.loads(self.run_command(*arguments, "--json"))

    def expect_failure(self, status, message, *arguments):
        self.assertEqual(self.run_command(*arguments, status=status), "")
        self.assertIn(message, self.stderr)


def main():
    result = unittest.main(exit=False, verbosity=2).result
    if not result.wasSuccessful():
        sys.exit(1)
    sys.exit(SKIPPED if len(result.skipped) == result.testsRun else 0)
