"""The installed package. tests/command/test_python.py runs this outside the checkout."""

import datetime
import decimal
import doctest
import gc
import gzip
import io
import json
import math
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import numpy
import pandas

import rdfcard

SOURCE = Path(__file__).resolve().parents[2]
RAIL = SOURCE / "examples/rail.ttl"
TRAINS = (SOURCE / "examples/trains.rq").read_text()
XSD = "http://www.w3.org/2001/XMLSchema#"
COMMAND = Path(sys.executable).with_name("rdfcard")


def command(*arguments):
    return subprocess.check_output([COMMAND, *map(str, arguments)], text=True, stderr=subprocess.DEVNULL)


class Package(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)
        self.summary = rdfcard.summarize(RAIL, edges=30)

    def test_the_manual_is_true(self):
        Path("examples").symlink_to(SOURCE / "examples")
        result = doctest.testfile(str(SOURCE / "docs/python.md"), module_relative=False, optionflags=doctest.NORMALIZE_WHITESPACE)
        self.assertEqual((result.failed, result.attempted > 10), (0, True))

    def test_it_gives_what_the_command_gives(self):
        self.summary.save("ours.rcs")
        command("summarize", RAIL, "--edges", 30, "-o", "its.rcs")
        self.assertEqual(Path("ours.rcs").read_bytes(), Path("its.rcs").read_bytes())
        self.assertEqual(command("--version").split()[1], rdfcard.__version__)
        opened = rdfcard.open(Path("its.rcs"))
        for summary, options in (opened, []), (opened.with_data(RAIL), ["--data", RAIL]):
            its = json.loads(command("estimate", "its.rcs", "-e", TRAINS, "--json", *options))
            for query in TRAINS, rdfcard.Query(TRAINS):
                ours = summary.estimate(query)
                for key in "estimate", "low", "high", "at_most", "mode", "counted":
                    self.assertEqual(getattr(ours, key), its[key], key)
        self.assertEqual(opened.plan(TRAINS).sparql.strip(), command("plan", "its.rcs", "--sparql", "-e", TRAINS).strip())
        self.assertEqual(str(opened.plan(TRAINS, bound="?line")).split("\n")[1:], command("plan", "its.rcs", "--bound", "line", "-e", TRAINS).splitlines()[1:])

    def test_flags_of_an_estimate(self):
        self.assertEqual(self.summary.estimate("SELECT * { SERVICE <x:s> { ?s ?p ?o } }").at_most, math.inf)
        self.assertEqual(self.summary.estimate("SELECT * { ?s ?p ?o FILTER(<x:f>(?o)) }").guessed, ("an extension function",))
        missing = self.summary.estimate("SELECT * { ?s ?p 'ünknown' }")
        self.assertEqual((missing.estimate, missing.proved_empty, missing.unknown_term), (0, True, '"ünknown"'))
        expected = self.summary.estimate("SELECT * { ?s a ?c }", mode="expected", variance=True, explain=True)
        self.assertEqual((expected.low, expected.variance, type(expected.explanation)), (None, 0, str))

    def test_statements_in_memory(self):
        values = [
            (True, "true"), (7, "7"), (decimal.Decimal("1E+2"), f"'100'^^<{XSD}decimal>"), (math.inf, f"'INF'^^<{XSD}double>"),
            (datetime.date(2020, 3, 1), f"'2020-03-01'^^<{XSD}date>"), ('"a\\n"@en', "'a\\n'@en"), ("x:a b", "<x:a%20b>"), ("bob", "<x:/bob>"),
        ]
        graph = rdfcard.load((("_:s", "<x:p>", value, "x:g" if value == 7 else None) for value, _ in values), base="x:/")
        for _, written in values:
            self.assertEqual(graph.count(f"SELECT * {{ ?s <x:p> {written} }}"), 1, written)
        self.assertEqual((graph.info.triples, graph.info.quads), (len(values), 1))
        self.assertEqual(rdfcard.summarize([]).estimate("SELECT * { ?s ?p ?o }").estimate, 0)

    def test_a_bad_statement_is_named_and_text_stays_text(self):
        for bad in ("x:s", "x:p"), ("x:s", "x:p", "plain words"), ("x:s", "x:p", None), ("x:s", "x:p", '"a" .\n<x:t> <x:p> "b"'), (1, "x:p", "x:o"):
            with self.assertRaisesRegex(rdfcard.ParseError, "^statement 2: ") as caught:
                rdfcard.load([("x:s", "x:p", "x:o"), bad])
            self.assertEqual(caught.exception.line, 2)

    def test_open_files_and_data_frames(self):
        Path("g.ttl.gz").write_bytes(gzip.compress(RAIL.read_bytes()))
        with open(RAIL) as text, gzip.open("g.ttl.gz") as unpacked, open("g.ttl.gz", "rb") as packed:
            for stream in text, unpacked, packed, io.StringIO(RAIL.read_text()):
                self.assertEqual(rdfcard.load(stream).count(TRAINS), 68)
        Path("bad.ttl").write_text("<s> <x:p> <x:o> .\n<x:s> <x:p> oops .\n")
        with open("bad.ttl") as stream:
            with self.assertRaisesRegex(rdfcard.ParseError, "^bad.ttl:2:.*lenient=True") as caught:
                rdfcard.load(stream)
            self.assertEqual(caught.exception.file, "bad.ttl")
            stream.seek(0)
            with self.assertWarnsRegex(UserWarning, "^bad.ttl: "):
                self.assertEqual(rdfcard.load(stream, lenient=True).count(f"SELECT * {{ <{Path('s').absolute().as_uri()}> ?p ?o }}"), 1)
        frame = pandas.DataFrame({"store": ["x:a", "x:b"], "read": "x:p", "o": [1, 2]})
        for source in frame, [("x:a", "x:p", numpy.int64(2))]:
            self.assertEqual(rdfcard.load(source).count("SELECT * { ?s ?p 2 }"), 1)

    def test_other_processes_get_copies(self):
        Path("w.tsv").write_text("query\nSELECT * { ?t r:runsOn ?l }\n")
        prefixes = "PREFIX r: <http://example.org/rail/>"
        queries = [rdfcard.Query("SELECT * { ?t <runsOn> ?l }", base="http://example.org/rail/"), rdfcard.read_workload("w.tsv", prefixes=prefixes)[0].query]
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            self.assertEqual([round(result.estimate) for result in pool.map(self.summary.estimate, queries)], [30, 30])
            self.assertEqual(pool.submit(self.summary.estimate, TRAINS).result(), self.summary.estimate(TRAINS))
            self.assertEqual(pool.submit(self.summary.with_data(RAIL).estimate, TRAINS).result().estimate, 68)

    def test_errors_have_their_place(self):
        Path("a: b.nt.gz").write_bytes(gzip.compress(b"<x:s> <x:p> <x:o> .\n<x:s> <x:p> oops .\n"))
        with self.assertRaises(rdfcard.ParseError) as caught:
            rdfcard.summarize([RAIL, "a: b.nt.gz"])
        error = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual((error.file, error.line, error.column > 0), ("a: b.nt.gz", 2, True))
        with self.assertWarnsRegex(UserWarning, "skipped: 1"):
            self.assertEqual(rdfcard.load("a: b.nt.gz", lenient=True).info.triples, 1)
        with self.assertRaises(rdfcard.ParseError) as caught:
            self.summary.estimate("SELECT * {\n  ?s ?p }")
        self.assertEqual((caught.exception.line, caught.exception.column), (2, 9))
        for path in "none.rcs", RAIL:
            with self.assertRaises(rdfcard.FileError) as caught:
                rdfcard.open(path)
            self.assertEqual(caught.exception.file, str(path))

    def test_wrong_arguments(self):
        self.assertRaisesRegex(ValueError, "mode", self.summary.estimate, TRAINS, mode="best")
        self.assertRaises(ValueError, self.summary.estimate, TRAINS, mode="sampled")
        self.assertRaisesRegex(TypeError, "a query is", self.summary.estimate, Path("q.rq"))
        self.assertRaisesRegex(ValueError, "no variable", self.summary.plan, TRAINS, bound=["nobody"])
        self.assertRaisesRegex(ValueError, "method", rdfcard.summarize, "none.nt", method="best")
        self.assertRaisesRegex(ValueError, "NUL", self.summary.save, "a\0b")
        self.assertRaisesRegex(ValueError, "boxes", self.summary.to_dot, boxes=501)
        self.assertRaises(rdfcard.UnsupportedError, self.summary.estimate, "DESCRIBE <x:s>")

    def test_workloads_become_data_frames(self):
        Path("w.tsv").write_text(command("workload", RAIL, "-n", 20) + "bad\t-\t1\tSELECT {\nopen\t-\t\tSELECT * { ?s ?p ?o }\n")
        self.summary.save("s.rcs")
        its = json.loads(command("eval", "s.rcs", "w.tsv", "--data", RAIL, "--mode", "refined", "--json"))["queries"]
        frame = pandas.DataFrame(self.summary.with_data(RAIL).evaluate("w.tsv", mode="refined")).set_index("id")
        self.assertEqual(frame["qerror"].dropna().to_dict(), {row["id"]: row["qerror"] for row in its})
        self.assertRegex(frame["problem"]["bad"], r"^w.tsv:\d+:")
        rows = self.summary.evaluate([TRAINS, "nonsense", rdfcard.WorkloadQuery("q", TRAINS, 68), (TRAINS, 7)])
        self.assertEqual([(row.count, row.estimate is None, row.problem is None) for row in rows], [(None, False, False), (None, True, False), (68, False, True), (7, False, True)])

    def test_search(self):
        graph = rdfcard.load([("x:ann", "x:knows", "x:bob"), ("x:ann", "x:name", '"Ann Marie"'), ("x:bob", "x:city", '"Zürich"')])
        best = graph.search("ann marie", "zürich")[0]
        self.assertEqual((best.score, best.matches["zürich"], graph.count(best.sparql)), (1, "<x:bob>", 1))
        self.assertIn(("<x:ann>", "<x:knows>", "<x:bob>"), best.triples)
        self.assertEqual(graph.search("nothing"), [])

    def test_a_summary_draws_itself(self):
        kind = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
        triples = [(f"x:/cat{i}", *rest) for i in range(30) for rest in [(kind, "x:/Cat"), ("x:/owner", f"x:/man{i % 3}")]]
        triples += [(f"x:/man{i}", "x:/a&b", i) for i in range(3)]
        text = " ".join(ElementTree.fromstring(rdfcard.summarize(triples)._repr_svg_()).itertext())
        for words in "Cat", "30 nodes", "3 nodes", "owner", "(30)", "a&b", "63 triples":
            self.assertIn(words, text)
        self.assertIn("0 triples", rdfcard.summarize([]).to_dot())

    def test_threads_share_a_summary_that_outlives_its_parts(self):
        sampling = rdfcard.summarize(RAIL, edges=30).with_data(RAIL)
        cycle = [sampling]
        cycle.append(cycle)
        gc.collect()
        with ThreadPoolExecutor(8) as pool:
            self.assertEqual({result.estimate for result in pool.map(sampling.estimate, [TRAINS] * 400)}, {68})
        del sampling, cycle
        gc.collect()

    def test_a_long_count_lets_others_run_and_stops_on_ctrl_c(self):
        graph = rdfcard.load((f"x:{i}", "x:p", f"x:{j}") for i in range(150) for j in range(150) if (i * j) % 7)
        clique = "SELECT * {" + "".join(f"?v{i} <x:p> ?v{j} ." for i in range(9) for j in range(i)) + "}"
        self.assertRaises(rdfcard.LimitError, graph.count, clique, step_limit=1000)
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        self.assertRaises(KeyboardInterrupt, graph.count, clique)
        for _ in range(300):
            if threading.active_count() > 1:
                time.sleep(0.1)
        self.assertEqual(threading.active_count(), 1)
        self.assertEqual(graph.count("SELECT * { <x:1> ?p ?o }"), 128)


if __name__ == "__main__":
    warnings.simplefilter("error")
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    unittest.main()
