import csv
import html.parser
import subprocess

from harness import BUILD, PREFIX, SOURCE, SYSTEM_PYTHON, CommandTest, main, needs_module

MARKUP = "<script>$x^$</script>"


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href", "xlink:href")]

    def handle_data(self, data):
        self.text += data


class Baselines(CommandTest):
    def test_each_gives_its_own_number(self):
        data = PREFIX + ":a :p 1, 2 ; :q 1 . :b :p 3, 4 ; :q 2 . :c :p 5 . :d :q 3 . :e :q 4 . :f :r :a, :c ."
        self.run_command("summarize", self.write("g.ttl", data), "-o", "s.rcs")
        queries = ["?s :p ?x ; :q ?y", ":f :r ?s . ?s :p ?x", "?s :p ?x . ?s :none ?y", "?s ?p ?o"]
        workload = self.write("w.tsv", "query\n" + "".join(f"{PREFIX.strip()} SELECT * {{ {query} }}\n" for query in queries))
        expected = {
            "independence": [5 * 4 / 4, 2 * 5 / 3, 0],
            "characteristic-sets": [4, 2 * 5 / 3, 0],
            "wanderjoin:20000": [4, 3, 0],
        }
        output = subprocess.check_output([BUILD / "experiments/estimators", "s.rcs", "g.ttl", workload, *expected], cwd=self.folder, text=True)
        rows = [line.split("\t") for line in output.splitlines()[1:]]
        self.assertEqual(len(rows), 9)
        for name, number, estimate, _ in rows:
            self.assertAlmostEqual(float(estimate), expected[name][int(number)], delta=0.1, msg=name)


@needs_module("matplotlib")
class Study(CommandTest):
    def study(self, *arguments):
        return subprocess.run([SYSTEM_PYTHON, "-B", SOURCE / "experiments/study", *arguments], cwd=self.folder, capture_output=True, text=True)

    def test_every_command_runs_on_every_shape(self):
        done = self.study("--only", "--shapes", "200")
        self.assertEqual(done.returncode, 0, done.stderr)
        rows = list(csv.reader((self.folder / "study/speed.tsv").read_text().splitlines(), delimiter="\t"))
        self.assertEqual(sum("time for 10 times" in row[1] and float(row[2]) > 0 for row in rows), 9 * 7)

    def test_estimators_of_ones_own(self):
        self.write("g.nt", "".join(f"<x:s> <x:p> <x:{i}> .\n" for i in range(8)))
        self.write("queries/a.rq", "# 100%0A\nSELECT * { ?s <x:p> ?o }")
        self.write("queries/b.rq", "SELECT * { ?s ?p ?o }")
        self.write("own.py", "def lines(data):\n  return lambda query: len(open(data).readlines()) / 2 if query.startswith('# 100%0A\\n') else None\n")
        self.write("own.sh", 'while read -r query; do wc -l <"$1"; done')
        graph = "--only", "accuracy", "--graph", "g", "g.nt", "queries"
        done = self.study(*graph, "--estimator", MARKUP, "own.py:lines", "--estimator", "shell", "sh own.sh")
        self.assertEqual(done.returncode, 0, done.stderr)
        rows = csv.DictReader((self.folder / "study/estimates.tsv").read_text().splitlines(), delimiter="\t")
        found = [(row["estimator"], row["id"], float(row["estimate"])) for row in rows if "yours" in row["estimator"]]
        self.assertEqual(found, [(f"{MARKUP} (yours)", "a", 4), ("shell (yours)", "a", 8), ("shell (yours)", "b", 8)])
        page = Page((self.folder / "study/report.html").read_text())
        self.assertEqual((f"{MARKUP} (yours)" in page.text, page.tags.count("script")), (True, 0))
        self.assertIn("true: failed on query a of g: StudyError: the command ended", self.study(*graph, "--estimator", "mute", "true").stderr)

    def test_a_whole_study(self):
        self.write("g.nt", self.run_command("generate", "-n", 600))
        workload = self.run_command("workload", "g.nt", "-n", 9) + f"{MARKUP}\t{MARKUP}\t\tSELECT * {{ ?s ?p '{MARKUP}' }} LIMIT 1\n"
        files = "g.nt", self.write("w.tsv", workload), self.write("peers.tsv", f"id\t{MARKUP}\ng1\t7\ng2\ttimeout\n")
        done = self.study("--graph", MARKUP, *files, "--scale", "500", "--large", "500", "64M")
        self.assertEqual(done.returncode, 0, done.stderr)
        page = Page((self.folder / "study/report.html").read_text())
        self.assertEqual((page.tags.count("svg"), page.tags.count("script")), (5, 0))
        self.assertIn(MARKUP + " (10 queries)", page.text)
        self.assertEqual([address for address in page.addresses if not address.startswith(("#", "data:"))], [])
        with open(self.folder / "study/estimates.tsv") as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
        given = [row for row in rows if row["estimator"] == MARKUP + " (given)"]
        self.assertEqual([(row["id"], row["estimate"]) for row in given], [("g1", "7.0")])
        self.assertLess(max(float(row["qerror"]) for row in rows if row["estimator"] == "sampled"), 1.2)
        with open(self.folder / "study/speed.tsv") as file:
            figures = {row["what"]: float(row["value"]) for row in csv.DictReader(file, delimiter="\t")}
        for what in "update of 1%", "search, rare, summ: links read", "summarize the index: peak memory", "weak over loading":
            self.assertGreater(figures[what], 0)
        if "PostgreSQL is not installed" not in done.stderr:
            self.assertEqual(sum(row["estimator"] == "postgresql" for row in rows), 9)

    def test_a_constant_is_scored(self):
        done = self.study("--fit", "MARGIN_OF_ROUNDING", "100", "--triples", "1500", "--queries", "10")
        self.assertEqual(done.returncode, 0, done.stderr)
        now, wide = (row for row in csv.DictReader(done.stdout.splitlines(), delimiter="\t") if row["mode"] == "refined")
        self.assertEqual((wide["qerror"], wide["held"]), (now["qerror"], "1.0000"))
        self.assertGreater(float(wide["interval_score"]), 2 * float(now["interval_score"]))
        self.assertIn("or replicate.c:GOOD_ERROR", self.study("--fit", "GOOD_ERROR", "1").stderr)

    def test_subgraph_benchmarks(self):
        def graph(labels, edges):
            lines = [f"t {len(labels)} {len(edges)}", *(f"v {i} {label} 0" for i, label in enumerate(labels)), *(f"e {a} {b}" for a, b in edges)]
            return "\r\n".join(lines)

        self.write("b/data.graph", graph([0, 1, 1, 1], [(0, 1), (0, 2), (0, 3), (1, 2)]))
        self.write("b/queries/query_sparse_3_1.graph", graph([1, 0, 1], [(0, 1), (1, 2)]))
        self.write("b/counts.txt", "query_sparse_3_1.graph 0.1ms 6\n")
        for queries, options, count in ("b/queries", [], 9), ("b/counts.txt", ["--isomorphic"], 6):
            done = self.study("--only", "accuracy", "--graph", "b", "b/data.graph", queries, *options)
            self.assertEqual(done.returncode, 0, done.stderr)
            with open(self.folder / "study/estimates.tsv") as file:
                row = next(row for row in csv.DictReader(file, delimiter="\t") if row["estimator"] == "sampled")
            self.assertEqual((row["id"], float(row["qerror"]), float(row["estimate"])), ("query_sparse_3_1", 1, count))
        self.assertIn("bad.graph:3: the edge has a vertex", self.study("--graph", "b", self.write("bad.graph", "t 1 1\nv 0 0\ne 0 1")).stderr)

    def test_a_missing_file_is_named_at_once(self):
        self.assertIn("none.nt: no such file", self.study("--graph", "g", "none.nt").stderr)


if __name__ == "__main__":
    main()
