"""Runs the rdfcard command in a temporary folder."""

import json
import os
import shlex
import struct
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

# Debian's packages are for this one.
SYSTEM_PYTHON = "/usr/bin/python3"

needs_shared = unittest.skipUnless(
    (SHARED / "spec").is_dir(), "the reference data (RDFCARD_SHARED) is missing"
)
needs_jena = unittest.skipUnless((BUILD / "rdfcard-jena.jar").exists(), "the Jena plugin is not built")


def needs_module(name):
    found = Path(SYSTEM_PYTHON).exists() and not subprocess.run([SYSTEM_PYTHON, "-c", f"import {name}"], capture_output=True).returncode
    return unittest.skipUnless(found, f"Python's {name} is missing")


def read_index(path):
    """The triples of a .rci file, read as docs/formats.md describes it."""
    image = Path(path).read_bytes()
    sections = {}
    for i in range(struct.unpack_from("<I", image, 12)[0]):
        tag, offset, length = struct.unpack_from("<8sQQ", image, 32 + 24 * i)
        sections[tag.rstrip(b"\0").decode()] = memoryview(image)[offset : offset + length]
    texts, groups, starts = (sections[tag].cast("Q") for tag in ("tstarts", "ogroups", "ostarts"))
    predicates, nodes = (sections[tag].cast("I") for tag in ("opreds", "onodes"))
    terms = [bytes(sections["text"][start:end]).decode() for start, end in zip(texts, texts[1:])]
    return {
        (subject, terms[predicates[group]], terms[node])
        for i, subject in enumerate(terms)
        for group in range(groups[i], groups[i + 1])
        for node in nodes[starts[group] : starts[group + 1]]
    }


class CommandTest(unittest.TestCase):
    jena_environment = {}

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True, parents=True)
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

    def triples(self, *arguments, stdin=b""):
        self.run_command("index", *arguments, "-o", "read.rci", stdin=stdin)
        return read_index(self.folder / "read.rci")

    def environment_for_jena(self):
        environment = {**os.environ, "JVM_ARGS": "", **self.jena_environment}
        return {**environment, "JVM_ARGS": environment["JVM_ARGS"] + " -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"}

    def run_jena(self, *arguments, status=0):
        done = subprocess.run([BUILD / "rdfcard-jena", *arguments], cwd=self.folder, env=self.environment_for_jena(), capture_output=True, text=True)
        self.stderr = done.stderr
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout

    def expect_failure(self, status, message, *arguments):
        self.assertEqual(self.run_command(*arguments, status=status), "")
        self.assertIn(message, self.stderr)


class InstalledTest(CommandTest):
    """Installs the project in the temporary folder."""

    def setUp(self):
        super().setUp()
        self.environment = {**os.environ, "MAKEFLAGS": ""}
        # libtool relinks in the build folder as it installs, so tests must take turns.
        self.shell("flock", BUILD / "Makefile", "make", "-C", BUILD, "install", f"DESTDIR={self.folder}")
        self.libraries = next(self.folder.rglob("librdfcard.so")).parent
        self.environment.update(LD_LIBRARY_PATH=str(self.libraries), PKG_CONFIG_PATH=str(self.libraries / "pkgconfig"))

    def shell(self, *arguments):
        done = subprocess.run(arguments, cwd=self.folder, env=self.environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def compile(self, name, package, *sources, static=False):
        headers = next(self.folder.rglob("rdfcard.h")).parent
        flags = [f"-I{headers}", f"-L{self.libraries}", *self.shell("pkg-config", "--cflags", "--libs", package).split()]
        flags += self.shell("pkg-config", "--static", "--libs", package).split() if static else []
        compiler = shlex.split(os.environ.get("RDFCARD_CC", "cc"))
        self.shell(*compiler, "-Wall", "-Wextra", "-Werror", SOURCE / "examples" / f"{name}.c", *sources, "-o", name, *flags)


def main():
    result = unittest.main(exit=False, verbosity=2).result
    if not result.wasSuccessful():
        sys.exit(1)
    sys.exit(SKIPPED if len(result.skipped) == result.testsRun else 0)
