import subprocess

import hard_shapes
from harness import BUILD, PREFIX, CommandTest, main
from random_queries import Queries, random_graph


def joins(tree):
    return [] if "pattern" in tree else [tree, *joins(tree["left"]), *joins(tree["right"])]


class HardShapes(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_command("index", self.write("g.ttl", hard_shapes.graph()), "-o", "g.rci")
        self.run_command("summarize", "g.rci", "--edges", 300, "-o", "s.rcs")

    def plans(self, name, *options):
        return self.run_json("plan", "s.rcs", "-e", hard_shapes.QUERIES[name], "--data", "g.rci", *options)["plans"]

    def test_two_stars_are_joined_last(self):
        for mode in "refined", "sampled":
            bushy, deep = (
                self.plans("two stars", "--cost", "hash", "--mode", mode, *more)[0]["tree"] for more in ([], ["--left-deep"])
            )
            self.assertTrue(any("join" in join["left"] and "join" in join["right"] for join in joins(bushy)))
            self.assertTrue(all("pattern" in join["right"] for join in joins(deep)))
            self.assertLess(*(sum(int(join["count"]) for join in joins(tree)) for tree in (bushy, deep)))

    def test_each_shape_gets_its_order(self):
        starts = {
            "two constants": [[2]],
            "reverse fan-out": [[2, 1, 0]],
            "union": [[0], [1, 0], [1, 0]],
            "bind": [[2, 1, 0]],
            "two types": [[1, 2, 0]],
        }
        for mode in "refined", "sampled":
            for name, orders in starts.items():
                plans = self.plans(name, "--cost", "nested-loop", "--mode", mode)
                self.assertEqual([plan["order"][: len(orders[i])] for i, plan in enumerate(plans)], orders, name)
            self.assertEqual(self.plans("cross product", "--cost", "nested-loop", "--mode", mode)[0]["order"][1], 2)

    def test_the_tree_has_true_counts(self):
        output = self.run_command("plan", "s.rcs", "-e", hard_shapes.QUERIES["reverse fan-out"], "--data", "g.rci")
        self.assertRegex(output, r"rows +true rows +cost +plan\n +15 +15 +30  join on \?h\n")
        self.assertRegex(output, r"1500 +1500 +0 +\?f :follows \?h\n")
        self.assertEqual([plan["bound"] for plan in self.plans("union")], ["", "?u", "?u"])
        self.assertEqual(self.plans("two constants", "--cost", "nested-loop", "--bound", "?n")[0]["order"][0], 1)
        self.expect_failure(2, "no variable ?x", "plan", "s.rcs", "-e", hard_shapes.QUERIES["bind"], "--bound", "x")

    def test_the_benchmark_sets_plans_against_the_best(self):
        workload = self.write("w.tsv", "query\n" + hard_shapes.QUERIES["two stars"].replace("\n", " "))
        output = subprocess.check_output([BUILD / "experiments/plans", "s.rcs", "g.rci", workload], cwd=self.folder, text=True)
        self.assertIn("sampled\t1\t0\t1.000\t", output)

    def reorder(self, text):
        return self.run_command("plan", "s.rcs", "-e", PREFIX + text, "--sparql")[len(PREFIX) : -1]

    def test_only_the_patterns_are_rewritten(self):
        self.assertEqual(
            self.reorder("SELECT * { # 1\n  ?s :name ?n ;\n    :country [] . # 2\n  FILTER(?n)\n  ?s :badge :Rare\n} LIMIT 3"),
            "SELECT ?s ?n { # 1\n  ?s :badge :Rare .\n  ?s :country _:b4 .\n  ?s :name ?n . # 2\n  FILTER(?n)\n  \n} LIMIT 3",
        )
        for kept in [
            "?s :name ?n ; :name+ ?m ; :badge :Rare",
            "SERVICE <x:y> { ?s :name ?n . ?s :badge :Rare }",
            "?s :name ?n . ?s :name 'n1' . ?s :name 'n1'^^<http://www.w3.org/2001/XMLSchema#string>",
        ]:
            self.assertEqual(self.reorder(f"SELECT * {{ {kept} }}"), f"SELECT * {{ {kept} }}")

    def test_a_block_may_start_without_a_dot(self):
        for before in ["OPTIONAL { ?x :name 1 }", "MINUS { ?x :name 1 }", "GRAPH ?g { }", "SERVICE <x:y> { }"]:
            self.assertEqual(
                self.reorder(f"ASK {{ {before} ?s :name ?n . ?s :badge :Rare }}"),
                f"ASK {{ {before} ?s :badge :Rare . ?s :name ?n . }}",
            )

    def test_a_template_is_no_pattern(self):
        query = "CONSTRUCT { ?s :name ?n . ?s :badge :Rare } { ?s :name ?n }"
        self.assertEqual(self.reorder(query), query)


class RandomQueries(CommandTest):
    def test_reordering_keeps_the_count(self):
        self.run_command("index", self.write("g.ttl", random_graph(1)), "-o", "g.rci")
        self.run_command("summarize", "g.rci", "-o", "s.rcs")
        queries = Queries(2)
        changed = 0
        for _ in range(150):
            query = queries.query()
            ordered = self.run_command("plan", "s.rcs", "-e", query, "--sparql")
            if ordered != query + "\n":
                changed += 1
                self.assertEqual(*(self.run_command("count", "g.rci", "-e", text) for text in (query, ordered)), query)
        self.assertGreater(changed, 20)


if __name__ == "__main__":
    main()
