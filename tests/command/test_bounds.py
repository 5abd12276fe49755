"""The upper bound of whole queries, on every kind of summary."""

from harness import PREFIX, SOURCE, CommandTest, main
from random_queries import DatasetQueries, Queries, random_dataset, random_graph


class Bounds(CommandTest):
    def check(self, summary, data, queries, mode="refined"):
        workload = self.write("w.tsv", "id\tquery\n" + "".join(f"{i}\t{query}\n" for i, query in enumerate(queries)))
        result = self.run_json("eval", summary, workload, "--data", data, "--mode", mode)
        finite = 0
        for row in result["queries"]:
            query = queries[int(row["id"])]
            if row["at_most"] is not None:
                self.assertLessEqual(int(row["count"]), row["at_most"], query)
                self.assertTrue(row["low"] <= row["estimate"] <= row["high"] <= row["at_most"], (row, query))
                finite += int(row["count"]) > 0
        self.assertGreater(finite, len(queries) / 8)

    def test_any_query_with_any_method(self):
        for seed, options in enumerate([["--edges", 2], ["--edges", 12], [], ["--method", "typed", "--edges", 8], ["--method", "strong"], ["--memory", "64M"]]):
            self.run_command("summarize", self.write("g.ttl", random_graph(seed)), *options, "-o", "s.rcs")
            maker = Queries(seed)
            self.check("s.rcs", "g.ttl", [maker.query() for _ in range(400)], "sampled" if seed == 1 else "refined")

    def test_after_an_update(self):
        self.run_command("index", self.write("g.ttl", random_graph(1, 20)), "-o", "g.rci")
        self.run_command("summarize", "g.rci", "--edges", 8, "-o", "s.rcs")
        change = "--add", self.write("a.ttl", random_graph(2, 60)), "--remove", self.write("r.ttl", random_graph(1, 5))
        self.run_command("update", "s.rcs", "--data", "g.rci", *change, "-o", "s.rcs", "--index", "g.rci")
        maker = Queries(9)
        self.check("s.rcs", "g.rci", [maker.query() for _ in range(400)])

    def test_named_graphs(self):
        for seed, kind in enumerate(["union", "unnamed", "union", "unnamed"]):
            self.run_command("index", self.write("g.trig", random_dataset(seed)), "--default-graph", kind, "-o", "g.rci")
            self.run_command("summarize", "g.rci", "--edges", 20 if seed < 2 else 1000, "-o", "s.rcs")
            maker = DatasetQueries(seed)
            self.check("s.rcs", "g.rci", [maker.query() for _ in range(400)])

    def test_a_file_of_the_first_release(self):
        summary, index = SOURCE / "tests/data/version1.rcs", SOURCE / "tests/data/version1.rci"
        self.check(summary, index, [line.split("\t")[3] for line in self.run_command("workload", index, "-n", 40).splitlines()[1:]])
        self.assertIsNone(self.run_json("estimate", summary, "-e", "SELECT * { GRAPH ?g { ?s ?p ?o } }")["at_most"])

    def test_what_each_construct_allows(self):
        self.run_command("summarize", self.write("g.ttl", PREFIX + ":a :p :b, :c, :d . :b :p :c ; :q 1, 2 ."), "-o", "s.rcs")
        for query, bound in [
            ("SELECT * { ?s :p ?o FILTER(:f(?o)) }", 4),
            ("SELECT * { ?s :p ?o OPTIONAL { ?o :q ?n } }", 8),
            ("SELECT * { { ?s :p ?o } UNION { ?s :q ?o } } OFFSET 1", 5),
            ("SELECT * { :a :p+ ?o }", 3),
            ("SELECT * { ?s (^:q)+ :b }", 2),
            ("SELECT * { 1 (^:q)+ ?s }", 1),
            ("SELECT (COUNT(*) AS ?n) { ?s :p ?o SERVICE <x:y> { ?s ?p ?z } }", 1),
            ("SELECT * { ?s :p ?o SERVICE <x:y> { ?s ?p ?z } }", None),
            ("SELECT * { ?s :p ?o SERVICE <x:y> { ?s ?p ?z } } LIMIT 7", 7),
            ("SELECT * { ?s :none ?o SERVICE <x:y> { ?s ?p ?z } }", 0),
            ("CONSTRUCT { ?s :r ?o . ?o :r ?s } { ?s :p ?o }", 8),
        ]:
            self.assertEqual(self.run_json("estimate", "s.rcs", "-e", PREFIX + query)["at_most"], bound, query)

    def test_a_sample_of_other_data_may_pass_it(self):
        self.run_command("summarize", self.write("old.ttl", PREFIX + ":a :p 1 ."), "-o", "s.rcs")
        result = self.run_json("estimate", "s.rcs", "--data", self.write("new.ttl", PREFIX + ":a :p 1, 2 ."), "-e", PREFIX + "SELECT * { ?s :p ?o }")
        self.assertEqual((result["estimate"], result["at_most"]), (2, 1))


if __name__ == "__main__":
    main()
