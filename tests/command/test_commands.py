import bz2
import gzip
import lzma
import os
import pty
import re
import subprocess

from harness import BUILD, PREFIX, SOURCE, CommandTest, main

DATA = SOURCE / "tests/data/version1.ttl"
MAP = SOURCE / "tests/data/version1.tsv"
CHAIN = PREFIX + "SELECT * { ?x :manages ?y . ?y :owns ?z }"
ALL = "SELECT * { ?s ?p ?o }"
COMMANDS = ["summarize", "index", "update", "estimate", "plan", "count", "eval", "workload", "generate", "info", "draw", "export", "search", "shard"]


class Commands(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_command("summarize", DATA, "--buckets", MAP, "-o", "s.rcs")
        self.assertEqual(self.stderr, "")

    def test_estimate_in_fractions(self):
        query = self.write("q.rq", CHAIN)
        result = self.run_json("estimate", "s.rcs", query, "--exact", "--variance")
        self.assertEqual(result["exact_expectation"], "7/2")
        self.assertEqual(result["estimate"], 3.5)
        self.assertEqual((result["mode"], result["approximate"]), ("expected", False))
        self.assertAlmostEqual(result["probability_bound"], result["variance"] / (9 * 3.5) ** 2)
        self.assertIn("3.5 = 7/2", self.run_command("estimate", "s.rcs", "-e", CHAIN, "--exact"))

    def test_the_default_mode_is_the_best_at_hand(self):
        refined = self.run_json("estimate", "s.rcs", "-e", CHAIN, "--variance", "--explain")
        self.assertEqual((refined["mode"], refined["expectation"]), ("refined", 3.5))
        self.assertTrue(refined["low"] <= 4 <= refined["high"])
        self.assertIn("?x <http://example.org/manages> ?y", refined["explanation"])
        sampled = self.run_json("estimate", "s.rcs", "-e", CHAIN, "--data", DATA)
        self.assertEqual([sampled[key] for key in ("mode", "low", "high", "counted")], ["sampled", 4, 4, True])
        self.assertIn("4  counted", self.run_command("estimate", "s.rcs", "-e", CHAIN, "--data", DATA, "--explain"))

    def test_generated_queries_have_their_shapes_and_counts(self):
        rail = SOURCE / "examples/rail.ttl"
        workload = self.run_command("workload", rail, "-n", 34, "--seed", 1)
        rows = [line.split("\t") for line in workload.splitlines()[1:]]
        self.assertEqual((len({row[3] for row in rows}), len({row[1] for row in rows})), (34, 9))
        for _, shape, count, query in rows:
            self.assertEqual(self.run_command("count", rail, "-e", query), count + "\n")
            self.assertEqual(count == "0", shape == "empty")
        self.run_command("summarize", rail, "--edges", 40, "-o", "r.rcs")
        arguments = "--data", rail, "--seed", 1, "--mode", "refined", "--tsv"
        given = self.run_command("eval", "r.rcs", self.write("w.tsv", workload), *arguments)
        made_up = self.run_command("eval", "r.rcs", "-n", 34, *arguments)
        self.assertEqual(given.split("\n")[0].split("\t")[5:8], ["micros", "low", "high"])
        self.assertEqual(*([line.split("\t")[:5] for line in text.splitlines()] for text in (given, made_up)))
        self.expect_failure(1, "no joins", "workload", self.write("one.nt", "<x:s> <x:p> <x:o> ."))

    def test_an_unknown_term_is_named_and_stays_text(self):
        result = self.run_json("estimate", "s.rcs", "-e", r"SELECT * { ?s ?p 'a\"\\\u001B' }")
        self.assertEqual(result["estimate"], 0)
        self.assertEqual(result["unknown_term"], r'"a\"\\\u001B"')
        self.assertIn(result["unknown_term"], self.stderr)

    def test_info(self):
        info = self.run_json("info", "s.rcs")
        self.assertEqual([info[key] for key in ("triples", "terms", "buckets", "edges")], [7, 10, 6, 5])
        self.run_command("index", DATA, "-o", "g.rci")
        self.assertEqual(self.run_json("info", "g.rci")["triples"], 7)

    def test_an_index_stands_for_its_data(self):
        self.run_command("index", "-", "-o", "g.rci", stdin=DATA.read_bytes())
        self.assertEqual(self.run_command("count", "g.rci", "-e", CHAIN), "4\n")
        index = (self.folder / "g.rci").read_bytes()
        self.assertEqual(self.run_command("count", "-", "-e", CHAIN, stdin=index), "4\n")
        self.run_command("summarize", "g.rci", "--buckets", MAP, "-o", "t.rcs")
        self.assertEqual((self.folder / "t.rcs").read_bytes(), (self.folder / "s.rcs").read_bytes())

    def test_compressed_input(self):
        def zstd(data):
            return subprocess.run(["zstd"], input=data, capture_output=True, check=True).stdout

        lines = [f"<x:s{i}> <x:p> <x:o{i * i}> .\n".encode() for i in range(40000)]
        for compress in gzip.compress, bz2.compress, lzma.compress, zstd:
            first, second = compress(b"".join(lines[:100])), compress(b"".join(lines[100:]))
            whole = first + second
            self.assertEqual(self.run_command("count", "-", "-e", ALL, stdin=whole), "40000\n")
            for cut in len(first) // 2, len(whole) // 2, len(whole) - 1:
                self.write("cut", whole[:cut])
                self.expect_failure(1, "truncated", "count", "cut", "-e", ALL)
            self.write("bad", whole[:-4] + bytes([whole[-4] ^ 1]) + whole[-3:])
            self.expect_failure(1, "corrupt", "count", "bad", "-e", ALL)

    def test_eval_notes_a_summary_that_is_nearly_the_graph(self):
        self.write("g.nt", self.run_command("generate", "-n", 2000))
        for edges, is_noted in (50000, True), (100, False):
            self.run_command("summarize", "g.nt", "--edges", edges, "-o", "g.rcs")
            self.run_command("eval", "g.rcs", "--data", "g.nt", "--generate", 3)
            self.assertEqual("nearly the whole graph" in self.stderr, is_noted)

    def test_eval_with_and_without_counts(self):
        chain = CHAIN.replace("\n", " ")
        self.write("w.tsv", f"id\tshape\tcount\tquery\na\tchain\t4\t{chain}\nb\tone\t{10**30}\t{ALL}\n")
        arguments = "eval", "s.rcs", "w.tsv", "--mode", "expected"
        rows = [line.split("\t") for line in self.run_command(*arguments, "--tsv").splitlines()]
        self.assertEqual(rows[0][:6], "id shape count estimate qerror micros".split())
        self.assertEqual(rows[1][:5], ["a", "chain", "4", "3.5", repr(4 / 3.5)])
        report = self.run_json(*arguments, "--variance")
        self.assertEqual(report["queries"][1]["count"], 10**30)
        self.assertEqual([report["all"][key] for key in ("median", "under", "over")], [4 / 3.5, 2, 0])
        self.assertRegex(self.run_command(*arguments), r"\nchain +1 +1\.14 ")

        self.write("queries/chain.rq", CHAIN)
        self.expect_failure(2, "query chain has no count", "eval", "s.rcs", "queries")
        report = self.run_json("eval", "s.rcs", "queries", "--data", DATA)
        self.assertEqual(report["queries"][0]["count"], 4)

    def test_bad_workloads(self):
        header = "id\tshape\tcount\tquery\n"
        for content, message in [
            ("a\tb\t1\t" + ALL, "w.tsv:1: expected a header"),
            (header + "a\tb\tmany\t" + ALL, 'w.tsv:2: the count "many"'),
            (header + "\na\tb\t1\tSELECT {", "w.tsv:3:"),
            (header + "a\tb\n", "w.tsv:2: the row has no query"),
            (header, "no queries"),
        ]:
            self.expect_failure(1, message, "eval", "s.rcs", self.write("w.tsv", content))

    def test_wrong_usage(self):
        for message, *arguments in [
            ("unknown command", "frobnicate"),
            ("unknown option --nope", "info", "s.rcs", "--nope"),
            ("expected -o", "summarize", DATA),
            ("--edges takes a whole number", "summarize", DATA, "-o", "x", "--edges", "-1"),
            ("unknown method", "summarize", "absent.nt", "-o", "x", "--method", "x"),
            ("no predicate", "summarize", DATA, "-o", "x", "--method=typed", "--histogram=in:<x:y>=2"),
            ("would be overwritten", "index", "s.rcs", "-o", "./s.rcs"),
            ("a query", "estimate", "s.rcs"),
            ("unknown mode", "estimate", "s.rcs", "-e", ALL, "--mode", "x"),
            ("needs --data", "estimate", "s.rcs", "-e", ALL, "--mode", "sampled"),
            ("only the expected mode", "estimate", "s.rcs", "-e", ALL, "--mode", "refined", "--exact"),
            ("needs a value", "count", DATA, "-e"),
        ]:
            self.expect_failure(2, message, *arguments)

    def test_failures(self):
        self.expect_failure(1, "absent.nt: cannot open", "count", "absent.nt", "-e", ALL)
        self.expect_failure(1, "not a summary", "estimate", DATA, "-e", ALL)
        self.expect_failure(1, "this is a summary", "count", "s.rcs", "-e", ALL)
        self.expect_failure(1, "no/x: cannot create", "index", DATA, "-o", "no/x")
        with open("/dev/full", "w") as full:
            done = subprocess.run([BUILD / "rdfcard", "--help"], stdout=full, stderr=subprocess.PIPE)
        self.assertEqual(done.returncode, 1)

    def test_progress_shows_on_a_terminal(self):
        screen, terminal = pty.openpty()
        command = [BUILD / "rdfcard", "summarize", DATA, "-o", self.folder / "t.rcs"]
        subprocess.run(command, stderr=terminal, check=True)
        self.assertIn(b"indexing: 7 triples", os.read(screen, 65536))
        os.close(screen)
        os.close(terminal)

    def test_the_manual_has_every_command_and_option(self):
        manual = (SOURCE / "docs/rdfcard.1").read_text().replace("\\-", "-")
        self.assertRegex(self.run_command("--version"), r"^rdfcard \d+\.\d+\.\d+\n$")
        self.assertEqual(re.findall(r"^  (\w+) ", self.run_command("--help"), re.M), COMMANDS)
        for command in COMMANDS:
            self.assertIn(f".SS {command}", manual)
            for option in re.findall(r"--[a-z-]+", self.run_command(command, "--help")):
                self.assertIn(option, manual)


if __name__ == "__main__":
    main()
