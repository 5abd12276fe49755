"""Builds within a memory limit, on one machine and on a cluster."""

import filecmp
import os
import shlex
import subprocess
import time
import unittest

from harness import BUILD, SOURCE, SYSTEM_PYTHON, CommandTest, main, needs_module

CLUSTER = SOURCE / "tests/command/cluster"
LIMIT = "--memory", "64M"


class LargeTest(CommandTest):
    def generate(self, name, triples, seed=0, graphs=0):
        with open(self.folder / name, "wb") as file:
            subprocess.run([BUILD / "rdfcard", "generate", "-n", str(triples), "--seed", str(seed), "--graphs", str(graphs)], stdout=file, check=True)
        return name

    def assert_same(self, first, second):
        # In blocks, since a child's peak memory starts from ours.
        filecmp.clear_cache()
        self.assertTrue(filecmp.cmp(self.folder / first, self.folder / second, shallow=False), f"{first} and {second} differ")

    def start(self, *arguments):
        return subprocess.Popen([BUILD / "rdfcard", *arguments], cwd=self.folder, stdin=subprocess.PIPE)

    def wait_until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)


class OneMachine(LargeTest):
    def peak_mebibytes(self, *arguments):
        with self.start(*arguments) as process:
            _, status, usage = os.wait4(process.pid, 0)
        self.assertEqual(status, 0)
        return usage.ru_maxrss / 1024

    @unittest.skipIf("sanitize" in os.environ.get("RDFCARD_CC", ""), "sanitizers take memory of their own")
    def test_the_limit_holds_for_a_graph_that_passes_it(self):
        data = self.generate("g.nt", 2000000)
        self.assertGreater(self.peak_mebibytes("index", data, "-o", "whole.rci"), 64)
        self.assertLess(self.peak_mebibytes("index", data, *LIMIT, "-o", "parts.rci"), 64)
        self.assert_same("whole.rci", "parts.rci")
        self.assertLess(self.peak_mebibytes("summarize", "parts.rci", *LIMIT, "-o", "s.rcs"), 64)
        self.assertEqual(self.run_json("info", "s.rcs")["triples"], self.run_json("info", "whole.rci")["triples"])

    def test_a_killed_build_leaves_nothing(self):
        with self.start("summarize", "-", *LIMIT, "-o", "s.rcs") as process:
            self.wait_until(lambda: list(self.folder.glob("*/*/*")))
            process.kill()
        self.wait_until(lambda: not list(self.folder.iterdir()))

    def test_what_cannot_be_done_is_refused(self):
        command = "summarize", self.generate("g.nt", 200000), "-o", "s.rcs"
        self.expect_failure(2, 'such as 2G or 512M, not "lots"', *command, "--memory", "lots")
        self.expect_failure(2, "at least 64 MiB", *command, "--memory", "2")
        self.expect_failure(2, "only the method split", *command, *LIMIT, "--method", "weak")
        self.expect_failure(2, "--rdfs", *command, *LIMIT, "--rdfs")
        self.expect_failure(1, "absent: cannot make a working folder", *command, *LIMIT, "--scratch", "absent")
        self.expect_failure(1, "the memory limit must be", *command, *LIMIT, "--edges", 10**6)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["g.nt"])


@needs_module("distributed")
class Cluster(LargeTest):
    def setUp(self):
        super().setUp()
        (self.folder / "storage").mkdir()
        self.options = {"cwd": self.folder, "env": {**os.environ, "PYTHONPATH": str(CLUSTER)}, "text": True}
        cluster = subprocess.Popen([SYSTEM_PYTHON, "-B", CLUSTER / "start.py"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, **self.options)
        self.addCleanup(cluster.communicate)
        self.scheduler = cluster.stdout.readline().strip()
        self.assertTrue(self.scheduler.startswith("tcp://127.0.0.1:"))

    def drive(self, program, *arguments):
        driver = [SYSTEM_PYTHON, "-B", CLUSTER / "late_timer.py", SOURCE / "plugin/dask/rdfcard-dask.py"]
        places = ["--scheduler", self.scheduler, "--storage", "storage", "--program", program]
        done = subprocess.run([*driver, *places, *arguments], capture_output=True, timeout=300, **self.options)
        self.assertEqual(list((self.folder / "storage").iterdir()), [])
        return done.returncode, done.stderr

    def test_the_bytes_are_those_of_one_machine_though_a_worker_dies(self):
        files = [self.generate("a.nt", 20000), self.generate("it's $(b).nq", 20000, seed=1, graphs=500)]
        # This stand-in logs the workers, and kills the one that first begins a task of step 2.
        self.write("program", f"""#!/bin/sh
            case "$*" in *--task*) echo $PPID >>{self.folder}/workers ;; esac
            case "$*" in *"--step 2 --task"*) mkdir {self.folder}/killed 2>/dev/null && kill -9 $PPID ;; esac
            exec {shlex.quote(str(BUILD / "rdfcard"))} "$@"
            """)
        (self.folder / "program").chmod(0o755)
        for command, *options in ["summarize", "--edges", "500"], ["index"]:
            self.assertEqual(self.drive("./program", command, *files, *options, *LIMIT, "-o", "many"), (0, ""))
            self.run_command(command, *files, *options, *LIMIT, "-o", "one")
            self.assert_same("one", "many")
        self.assertTrue((self.folder / "killed").exists())
        self.assertGreater(len(set((self.folder / "workers").read_text().split())), 1)

        status, message = self.drive(BUILD / "rdfcard", "index", self.write("bad.nt", "oops\n"), *LIMIT, "-o", "many")
        self.assertEqual(status, 1)
        self.assertIn("bad.nt:1", message)
        self.assert_same("one", "many")


if __name__ == "__main__":
    main()
