import subprocess

import hard_shapes
from harness import BUILD, PREFIX, CommandTest, main
from random_queries import DatasetQueries, Queries, random_dataset, random_graph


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
            "?s :name ?n . ?n :noSuchFunction ?m . ?s :badge :Rare",
            "?s :name ?n OPTIONAL { ?s :country ?c } ?x :badge ?c",
            "?s :name ?n BIND(RAND() AS ?r) ?s :badge :Rare",
            "SERVICE <x:y> { ?s :name ?n . ?s :badge :Rare }",
            "?s :name ?n . ?s :name 'n1' . ?s :name 'n1'^^<http://www.w3.org/2001/XMLSchema#string>",
        ]:
            self.assertEqual(self.reorder(f"SELECT * {{ {kept} }}"), f"SELECT * {{ {kept} }}")

    def test_a_block_may_start_without_a_dot(self):
        for before in ["OPTIONAL { ?x :name 1 }", "MINUS { ?x :name 1 }", "{ VALUES ?x { 1 } }", "SERVICE <x:y> { }"]:
            self.assertEqual(
                self.reorder(f"ASK {{ {before} ?s :name ?n . ?s :badge :Rare }}"),
                f"ASK {{ {before} ?s :badge :Rare . ?s :name ?n . }}",
            )

    def test_all_operands_are_ordered(self):
        for written, ordered in [
            ("?s :name+ ?m ; :badge :Rare", "?s :badge :Rare . ?s :name+ ?m ."),
            ("?s :name|:country ?m . ?s :badge :Rare", "?s :badge :Rare . ?s :name|:country ?m ."),
            ("?s :name ?n OPTIONAL { ?s :country ?c } ?s :badge :Rare", "?s :badge :Rare . ?s :name ?n . OPTIONAL { ?s :country ?c }"),
            ("{ ?s :name ?n } UNION { ?s :country ?n } ?s :badge :Rare", "?s :badge :Rare . { ?s :name ?n } UNION { ?s :country ?n }"),
            ("?s :name ?n VALUES ?n { 'n1' }", "VALUES ?n { 'n1' } ?s :name ?n ."),
            ("?s :country ?c . ?t :country ?c . ?t :name ?n FILTER(?n = 'n1' || ?n = 'n2')", "?t :name ?n . ?t :country ?c . ?s :country ?c ."),
        ]:
            self.assertIn(ordered, self.reorder(f"SELECT ?s {{ {written} }}"))

    def test_plan_shows_every_operand(self):
        query = PREFIX + """SELECT * { ?s :name ?n MINUS { ?s :country :None } ?s :badge :Rare ; :name* ?m BIND(1 AS ?one)
            { ?s :country ?c } UNION { SELECT ?s { GRAPH ?g { ?s ?p ?o } } } SERVICE <x:y> { ?s :far ?f } FILTER EXISTS { ?s :wrote ?d } }"""

        def names(steps):
            return [name for step in steps for name in (step["step"], *names(step["steps"]))]

        listed = names(self.run_json("plan", "s.rcs", "-e", query)["steps"])
        self.assertEqual([line[27:].strip() for line in self.run_command("plan", "s.rcs", "-e", query).splitlines()[1:]], listed)
        self.assertEqual(listed[0], "?s :badge :Rare")
        self.assertCountEqual(
            listed[1:],
            ["?s :name ?n", "MINUS", "?s :country :None", "?s :name* ?m", "BIND ?one", "UNION", "a branch", "?s :country ?c", "a branch",
             "a subquery", "GRAPH ?g", "?s ?p ?o", "SERVICE ?s ?f", "FILTER on ?s ?d", "?s :wrote ?d"],
        )

    def test_a_template_is_no_pattern(self):
        query = "CONSTRUCT { ?s :name ?n . ?s :badge :Rare } { ?s :name ?n }"
        self.assertEqual(self.reorder(query), query)


class RandomQueries(CommandTest):
    def test_reordering_keeps_the_count(self):
        for data, queries in (random_graph(1), Queries(2)), (random_dataset(1), DatasetQueries(2)):
            self.run_command("index", self.write("g.trig", data), "-o", "g.rci")
            self.run_command("summarize", "g.rci", "-o", "s.rcs")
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
