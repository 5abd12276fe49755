"""Named graphs, from the files to the estimates."""

import re

from harness import PREFIX, SOURCE, CommandTest, main, needs_jena
from random_queries import PREFIXES, DatasetQueries, random_dataset

LIBRARY = PREFIXES + """
:a :p :b . :g :by :ann .
:g { :a :p :b ; :q 1, 2 . :b :p :c }
:h { :a :p :b ; :q 3 . :c :p :d . _:x :p :a }
_:n { :only :here :too }
"""


class DatasetTest(CommandTest):
    def count(self, where, *data, start="SELECT *"):
        return int(self.run_command("count", *data, "-e", f"{PREFIXES}{start} {{ {where} }}"))

    def estimate(self, summary, where, *options, start="SELECT *"):
        return self.run_json("estimate", summary, "-e", f"{PREFIXES}{start} {{ {where} }}", *options)

    def assert_same_bytes(self, first, second):
        self.assertTrue((self.folder / first).read_bytes() == (self.folder / second).read_bytes(), f"{first} and {second} differ")


class Datasets(DatasetTest):
    def test_counts_and_estimates(self):
        self.write("d.trig", LIBRARY)
        cases = [
            ("", "?s :p ?o", 4, 1),
            ("", "GRAPH ?g { ?s :p ?o }", 5, 5),
            ("", "GRAPH ?g { ?s ?p ?o }", 9, 9),
            ("", "GRAPH ?g { }", 3, 3),
            ("", "GRAPH :a { }", 0, 0),
            ("", "GRAPH :g { :a :q ?o }", 2, 2),
            ("", "GRAPH ?g { ?s :p ?o ; :q ?n } ?g :by ?who", 2, 2),
            ("", "GRAPH ?g { :a :p+ ?o }", 3, 3),
            ("", "GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :q ?o } }", 3, 3),
            ("", "?s :p ?o GRAPH :h { ?s :q ?n }", 1, 1),
            ("FROM :g", "?s :p ?o", 2, 2),
            ("FROM :g FROM :h FROM :none", "?s :p ?o", 4, 4),
            ("FROM :g", "GRAPH ?g { ?s :p ?o }", 0, 0),
            ("FROM NAMED :h", "GRAPH ?g { ?s :p ?o }", 3, 3),
            ("FROM NAMED :h", "?s :p ?o", 0, 0),
        ]
        for column, kind in enumerate(["union", "unnamed"], 2):
            self.run_command("index", "d.trig", "--default-graph", kind, "-o", "d.rci")
            self.run_command("summarize", "d.rci", "-o", "d.rcs")
            for name in "d.rci", "d.rcs":
                self.assertEqual([self.run_json("info", name)[key] for key in ("named_graphs", "quads", "default_graph")], [3, 9, kind])
            for case in cases:
                with self.subTest(kind=kind, case=case):
                    start, where, count = f"SELECT * {case[0]}", case[1], case[column]
                    self.assertEqual(self.count(where, "d.rci", start=start), count)
                    sampled = self.estimate("d.rcs", where, "--data", "d.trig", start=start)
                    self.assertEqual((sampled["estimate"], sampled["counted"]), (count, True))
                    refined = self.estimate("d.rcs", where, start=start)
                    self.assertTrue(count / 3 <= refined["estimate"] <= 3 * count, refined)
                    self.assertFalse({"GRAPH", "FROM"} & set(refined["guessed"]))

    def test_a_hub_is_small_within_small_graphs(self):
        self.write("d.nq", "".join(f"<x:s{i}> <x:p> <x:hub> <x:g{i}> .\n" for i in range(500)))
        self.run_command("summarize", "d.nq", "-o", "d.rcs")
        refined = self.estimate("d.rcs", "?a <x:p> ?hub . ?b <x:p> ?hub", start="SELECT * FROM <x:g1> FROM <x:g2>")
        self.assertAlmostEqual(refined["estimate"], 4, delta=1)

    def test_a_file_as_a_named_graph(self):
        self.write("a=b.nt", "<x:s> <x:p> <x:o> .")
        self.write("c.nq", "<x:s> <x:p> <x:1> .\n<x:s> <x:p> <x:2> <x:own> .")
        data = "--graph", "x:a?k=v=a=b.nt", "--graph", "<x:c>=c.nq", "--graph", "a=b.nt"
        for graph in "x:a?k=v", "x:c", "x:own":
            self.assertEqual(self.count(f"GRAPH <{graph}> {{ ?s ?p ?o }}", *data), 1)
        self.assertEqual(self.count("GRAPH ?g { ?s ?p ?o } FILTER STRSTARTS(STR(?g), 'file:')", *data), 1)
        self.expect_failure(2, "absolute IRI", "index", "--graph", "no scheme=c.nq", "-o", "d.rci")
        self.expect_failure(2, "would be overwritten", "index", "--graph", "x:c=c.nq", "-o", "c.nq")
        self.expect_failure(2, "union or unnamed", "index", "c.nq", "--default-graph", "all", "-o", "d.rci")

    def test_an_index_stands_for_its_data(self):
        self.run_command("index", self.write("d.trig", LIBRARY), "-o", "union.rci")
        self.run_command("index", "d.trig", "--default-graph", "unnamed", "-o", "unnamed.rci")
        for source, kind in ("union", "unnamed"), ("unnamed", "union"):
            self.run_command("index", f"{source}.rci", "--default-graph", kind, "-o", "turned.rci")
            self.assert_same_bytes("turned.rci", f"{kind}.rci")

    def test_plain_data_has_no_named_graphs(self):
        self.run_command("summarize", self.write("g.nt", "<x:s> <x:p> <x:o> ."), "-o", "s.rcs")
        self.assertEqual(self.count("GRAPH ?g { ?s ?p ?o }", "g.nt"), 0)
        self.assertTrue(self.estimate("s.rcs", "GRAPH ?g { ?s ?p ?o }")["proved_empty"])
        self.assertEqual(self.estimate("s.rcs", "?s ?p ?o OPTIONAL { GRAPH ?g { ?s ?p ?o } }")["estimate"], 1)

    def test_files_of_the_first_release_guess(self):
        summary, index = (SOURCE / f"tests/data/version1.{kind}" for kind in ("rcs", "rci"))
        self.assertEqual(self.run_json("info", index)["default_graph"], "unknown")
        for options in [], ["--data", index]:
            self.assertEqual(self.estimate(summary, "GRAPH ?g { ?s ?p ?o }", *options)["guessed"], ["GRAPH"])
        self.expect_failure(1, "cannot count exactly with GRAPH", "count", index, "-e", "ASK { GRAPH ?g { } }")

    def test_reasoning_leaves_named_graphs_as_stated(self):
        self.write("d.trig", PREFIXES + ":g { :a a :B . :B <http://www.w3.org/2000/01/rdf-schema#subClassOf> :C }")
        self.assertEqual([self.count(where, "d.trig", "--rdfs") for where in ("?s a ?c", "GRAPH ?g { ?s a ?c }")], [2, 1])


class Changes(DatasetTest):
    def test_an_update_equals_a_rebuild(self):
        lines = self.run_command("generate", "-n", 6000, "--graphs", 300).splitlines(keepends=True)
        bare = [re.sub(r" <[^ ]*> \.$", " .", line) for line in lines if len(line.split("> <")) == 4][::7]
        before, added, removed = lines[:5000] + bare, lines[5000:], lines[:5000:3]
        for kind in "union", "unnamed":
            self.run_command("index", self.write("before.nq", "".join(before)), "--default-graph", kind, "-o", "d.rci")
            self.run_command("summarize", "d.rci", "--edges", 2000, "-o", "d.rcs")
            changes = "--add", self.write("added.nq", "".join(added)), "--remove", self.write("removed.nq", "".join(removed))
            self.run_command("update", "d.rcs", "--data", "d.rci", *changes, "-o", "d.rcs", "--index", "d.rci")
            after = self.write("after.nq", "".join(set(before) - set(removed) | set(added)))
            self.run_command("index", after, "--default-graph", kind, "-o", "rebuilt.rci")
            self.assert_same_bytes("d.rci", "rebuilt.rci")
            where = "GRAPH ?g { ?s a ?c } ?g :source ?source"
            self.assertAlmostEqual(self.estimate("d.rcs", where)["estimate"] / self.count(where, "d.rci"), 1, delta=0.3)
            self.estimate("d.rcs", where, "--data", after)
            self.assertEqual(self.stderr, "")

    def test_what_a_removal_takes(self):
        self.run_command("summarize", self.write("d.trig", LIBRARY), "-o", "d.rcs")
        for removed, in_union, in_graphs in (":g { :a :p :b }", 1, 1), (":g { :a :p :b } :h { :a :p :b }", 1, 0), (":a :p :b .", 0, 0):
            self.run_command("update", "d.rcs", "--data", "d.trig", "--remove", self.write("r.trig", PREFIXES + removed), "-o", "n.rcs", "--index", "n.rci")
            self.assertEqual([self.count(where, "n.rci") for where in (":a :p :b", "GRAPH ?g { :a :p :b }")], [in_union, in_graphs])
            self.assertEqual(self.run_json("info", "n.rcs")["quads"], 7 + in_graphs)

    def test_within_a_memory_limit(self):
        text = self.run_command("generate", "-n", 330000, "--graphs", 30000)
        bare = "".join(re.sub(r" <[^ ]*> \.$", " .\n", line) for line in text.splitlines()[:3000] if len(line.split("> <")) == 4)
        data = self.write("a.nq", text), self.write("b.nt", bare), "--graph", "x:b=b.nt"
        for kind in "union", "unnamed":
            self.run_command("index", *data, "--default-graph", kind, "-o", "whole.rci")
            self.run_command("index", *data, "--default-graph", kind, "--memory", "64M", "-o", "parts.rci")
            self.assert_same_bytes("whole.rci", "parts.rci")
        self.run_command("summarize", "parts.rci", "--memory", "64M", "--edges", 3000, "-o", "d.rcs")
        self.assertEqual(self.run_json("info", "d.rcs")["quads"], self.run_json("info", "whole.rci")["quads"])
        for where in "GRAPH ?g { ?s a :Class3 } ?g :source :source5", "GRAPH <x:b> { ?s ?p ?o }":
            self.assertAlmostEqual(self.estimate("d.rcs", where)["estimate"] / self.count(where, "whole.rci"), 1, delta=0.6)


@needs_jena
class AgainstJena(DatasetTest):
    def compare(self, queries, spelt_out, theirs, ours, *engine):
        workload = "id\tshape\tcount\tquery\n" + "".join(f"q\t-\t0\t{query}\n" for query in spelt_out)
        counted = self.run_jena(SOURCE / "experiments/jena/JenaCount.java", theirs, self.write("w.tsv", workload), *engine)
        self.run_command("summarize", ours, "--edges", 2000, "-o", "s.rcs")
        counts = [int(line.split("\t")[2]) for line in counted.splitlines()[1:]]
        uncounted = self.write("u.tsv", "\n".join(["query", *queries]))
        reports = [self.run_json("eval", "s.rcs", uncounted, "--data", ours, "--mode", mode, "--strict") for mode in ("refined", "sampled")]
        for report in reports:
            for own, count, query in zip(report["queries"], counts, queries, strict=True):
                self.assertEqual(own["count"], count, query)
                self.assertTrue(own["estimate"] or not count, query)
        return reports

    def test_random_queries(self):
        queries = [[maker.query() for _ in range(400)] for maker in (DatasetQueries(1), DatasetQueries(1, spelt_out=True))]
        self.run_command("index", self.write("d.trig", random_dataset(1)), "--default-graph", "unnamed", "-o", "d.rci")
        self.compare(*queries, "d.trig", "d.rci", "reference")

    def test_generated_workload(self):
        text = self.run_command("generate", "-n", 10000, "--graphs", 200)
        union = "".join(re.sub(r" <http://example.org/(g\d+|values)> \.$", " .", line) + "\n" for line in text.splitlines())
        workload = self.run_command("workload", self.write("d.nq", text), "--constructs", "-n", 180).splitlines()
        queries = [line.split("\t")[3] for line in workload if re.match(r"\w+\t(graph|from)", line)]
        refined, sampled = self.compare(queries, queries, self.write("both.nq", text + union), "d.nq")
        self.assertGreater(len(refined["queries"]), 20)
        self.assertLess(refined["all"]["median"], 2)
        self.assertLess(sampled["all"]["median"], 1.2)

    def test_a_generated_range_ends_at_a_value_of_its_predicate(self):
        data = PREFIX + "".join(f":s{i} :size {i % 5} ; :weight {100 + i} ; :next :s{i * 7 % 300} ." for i in range(300))
        workload = self.run_command("workload", self.write("d.ttl", data), "--constructs", "-n", 900).splitlines()
        narrow = [line for line in workload if "\tnarrow\t" in line]
        self.assertGreater(len(narrow), 20)
        for line in narrow:
            values = [int(value) for value in re.findall(r'"(\d+)"', line[line.index("FILTER"):])]
            self.assertTrue(len(values) == 2 and (values[0] < 100) == (values[1] < 100), line)


if __name__ == "__main__":
    main()
