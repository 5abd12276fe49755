"""Patterns of up to 32 vertices, on a clustered graph with classes."""

import itertools
import random

from harness import PREFIX, CommandTest, main


class LargePatterns(CommandTest):
    def setUp(self):
        super().setUp()
        graph = self.run_command("generate", "-n", 6000, "--labels", 30, "--skew", 2, "--locality", 0.9, "--seed", 7)
        self.run_command("index", self.write("g.nt", graph), "-o", "g.rci")
        self.run_command("summarize", "g.rci", "-o", "fine.rcs")
        self.run_command("summarize", "g.rci", "--edges", 600, "-o", "coarse.rcs")

    def test_each_mode_is_close_and_its_intervals_hold(self):
        for kind in "--subgraphs", "--isomorphic":
            workload = self.write("w.tsv", self.run_command("workload", "g.rci", kind, "-n", 54, "--step-limit", 500000))
            for summary, options, median, worst in ("coarse.rcs", ["--data", "g.rci"], 1.05, 2), ("fine.rcs", [], 1.3, 100), ("coarse.rcs", [], 20, 1e9):
                result = self.run_json("eval", summary, workload, *options)
                self.assertIn("dense_24", [shape["shape"] for shape in result["shapes"]])
                self.assertLess(result["all"]["median"], median, (kind, summary, options))
                self.assertLess(result["all"]["max"], worst, (kind, summary, options))
                self.assertGreater(result["all"]["covered"], 0.8 * 54, (kind, summary, options))

    def test_other_constructs_around_a_large_pattern(self):
        rows = self.run_command("workload", "g.rci", "--isomorphic", "-n", 18, "--step-limit", 500000).splitlines()
        query = next(row.split("\t")[3] for row in rows if "dense_16" in row)
        for changed in query[:-1] + "FILTER(isIRI(?v3)) }", query.replace("*", "DISTINCT ?v0", 1), query + " LIMIT 1000000000":
            true = int(self.run_command("count", "g.rci", "-e", changed))
            self.assertAlmostEqual(self.run_json("estimate", "coarse.rcs", "--data", "g.rci", "-e", changed)["estimate"] / true, 1, delta=0.3)
            self.assertTrue(true / 30 < self.run_json("estimate", "fine.rcs", "-e", changed)["estimate"] < true * 30, changed)

    def test_a_path_of_distinct_vertices_is_counted_without_listing_it(self):
        self.write("k.ttl", PREFIX + "".join(f":n{a} :e :n{b} ." for a, b in itertools.permutations(range(100), 2)))
        filters = " ".join(f"FILTER(?{a} != ?{b})" for a, b in itertools.combinations("abcd", 2))
        query = PREFIX + f"SELECT * {{ ?a :e ?b . ?b :e ?c . ?c :e ?d {filters} }}"
        self.assertEqual(int(self.run_command("count", "k.ttl", "-e", query, "--step-limit", 5000000)), 100 * 99 * 98 * 97)

    def test_a_higher_limit_changes_what_a_limit_has_cut(self):
        chain = PREFIX + "SELECT * { " + " ".join(f"?v{i} :edge ?v{i + 1} ." for i in range(14)) + " }"
        cut, whole = (self.run_json("estimate", "coarse.rcs", "-e", chain, *limit) for limit in (["--work-limit", 20000], []))
        self.assertEqual((cut["approximate"], whole["approximate"]), (True, False))
        self.assertNotEqual(cut["estimate"], whole["estimate"])
        self.assertTrue(whole["low"] <= int(self.run_command("count", "g.rci", "-e", chain)) <= whole["high"])

    def test_a_rare_class_gets_buckets_of_its_own(self):
        chance = random.Random(1)
        lines = [f":n{i} a :Common ; " + " ; ".join(f":p{chance.randrange(3)} :n{chance.randrange(20000)}" for _ in range(1 + i % 5)) + " ."
                 for i in range(20000)]
        lines += [f":r{i} a :Rare{i % 4} ; :p0 :r{(i + 4) % 80} ; :p1 :r{(i + 1) % 80} ." for i in range(80)]
        self.write("r.ttl", PREFIX + "\n".join(lines))
        query = PREFIX + "SELECT * { ?a a :Rare0 ; :p0 ?b . ?b :p1 ?c . ?c :p0 ?d . ?d a :Rare1 }"
        for options in [], ["--memory", "64M"]:
            self.run_command("summarize", "r.ttl", "--edges", 1000, "-o", "r.rcs", *options)
            self.assertAlmostEqual(self.run_json("estimate", "r.rcs", "-e", query)["estimate"], 20, delta=5, msg=options)

    def test_a_filter_that_passes_nothing_is_not_undone(self):
        data = PREFIX + "".join(f":s{i % 3} :tag :t{i} ; :size {i % 3} ." for i in range(3000))
        self.run_command("summarize", self.write("t.ttl", data), "-o", "t.rcs")
        result = self.run_json("estimate", "t.rcs", "--explain", "-e", PREFIX + "SELECT * { ?s :tag ?t ; :size ?n FILTER(?n > 7) }")
        self.assertTrue(result["estimate"] < 10 and result["low"] == 0, result)
        self.assertIn("assumes that there is one", result["explanation"])


if __name__ == "__main__":
    main()
