"""Queries that are more than a basic graph pattern."""

from harness import PREFIX, SOURCE, CommandTest, main, needs_jena
from random_queries import XSD, Queries, random_graph

PEOPLE = PREFIX + f"PREFIX xsd: <{XSD}>\n" + "".join(
    f":n{i} :age {i % 100} ; :born '{1900 + i % 100}-06-01'^^xsd:date ; :name 'n{i}'@{'de' if i % 4 else 'en'} ;"
    f" :team :t{i % 10} {f'; :boss :n{i // 2 - 1}' if i >= 2 and i % 2 == 0 else ''} .\n"
    for i in range(2000)
)


class Constructs(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_command("index", self.write("g.ttl", PEOPLE), "-o", "g.rci")
        self.run_command("summarize", "g.rci", "--edges", 500, "-o", "s.rcs")

    def estimate(self, query, *options):
        return self.run_json("estimate", "s.rcs", "-e", PREFIX + f"PREFIX xsd: <{XSD}> " + query, *options)

    def test_each_construct_is_estimated(self):
        for query, count in [
            ("SELECT * { ?s :age ?a OPTIONAL { ?s :boss ?b } }", 2000),
            ("SELECT * { { ?s :age 3 } UNION { ?s :team :t1 } }", 220),
            ("SELECT * { VALUES ?t { :t1 :t2 :none } ?s :team ?t }", 400),
            ("SELECT * { BIND(:t1 AS ?t) ?s :team ?t }", 200),
            ("SELECT * { ?s :age ?a MINUS { ?s :boss ?b } }", 1001),
            ("SELECT * { ?s :age ?a FILTER EXISTS { ?s :boss ?b } }", 999),
            ("SELECT * { ?s :team ?t { SELECT DISTINCT ?t { ?x :team ?t } } }", 2000),
            ("SELECT DISTINCT ?a { ?s :age ?a }", 100),
            ("SELECT ?t (COUNT(*) AS ?n) { ?s :team ?t } GROUP BY ?t", 10),
            ("SELECT * { ?s :age ?a } LIMIT 50 OFFSET 1980", 20),
            ("SELECT * { ?s :boss/:team|:team :t1 }", 300),
            ("SELECT * { ?s :age ?a FILTER(?a >= 20 && ?a < 30) }", 200),
            ("SELECT * { ?s :born ?d FILTER(?d > '1975-01-01'^^xsd:date) }", 500),
            ("SELECT * { ?s :name ?n FILTER(LANG(?n) = 'en') }", 500),
            ("SELECT * { ?s :team ?t FILTER(?t IN (:t1, :t2, :t3)) }", 600),
            ("ASK { ?s :team :t1 }", 1),
            ("CONSTRUCT { ?t a :Team . ?s :in ?t } { ?s :team ?t }", 2010),
        ]:
            self.assertEqual(int(self.run_command("count", "g.rci", "-e", PREFIX + f"PREFIX xsd: <{XSD}> " + query)), count, query)
            for options in [], ["--data", "g.rci"]:
                result = self.estimate(query, *options)
                self.assertAlmostEqual(result["estimate"] / count, 1, delta=0.15, msg=query)
                self.assertEqual(result["guessed"], [], query)

    def test_guesses_are_named(self):
        for query, refined, sampled in [
            ("SELECT * { ?s :name ?n FILTER REGEX(?n, '7$') }", ["REGEX"], []),
            ("SELECT * { ?s :boss+ :n0 }", ["a path with * or +"], []),
            ("SELECT * { ?s :age 1 SERVICE <x:y> { ?s ?p ?o } }", ["SERVICE"], ["SERVICE"]),
            ("SELECT * { GRAPH ?g { ?s :age 1 } }", ["GRAPH"], ["GRAPH"]),
            ("SELECT * FROM <x:g> { ?s :age 1 }", ["FROM"], ["FROM"]),
            ("SELECT * { ?s :age ?a FILTER(:f(?a)) }", ["an extension function"], ["an extension function"]),
        ]:
            self.assertEqual(self.estimate(query)["guessed"], refined)
            self.assertEqual(self.estimate(query, "--data", "g.rci")["guessed"], sampled)
            if sampled:
                self.expect_failure(1, f"cannot count exactly with {sampled[0]}", "count", "g.rci", "-e", PREFIX + query)
        self.expect_failure(1, "DESCRIBE cannot", "estimate", "s.rcs", "-e", "DESCRIBE <x:a>")
        self.expect_failure(1, "this query has DISTINCT", "estimate", "s.rcs", "--variance", "-e", "SELECT DISTINCT * {}")

    def test_a_regex_takes_linear_time(self):
        query = "ASK { FILTER REGEX('" + "a" * 5000 + "', '^(a+)+(b|c{2,3})$') }"
        self.assertEqual(self.run_command("count", "g.rci", "-e", query), "0\n")

    def test_an_inner_group_does_not_see_outer_values(self):
        query = "SELECT * { VALUES ?b { :t1 } { BIND(?b AS ?x) ?x :age ?a } }"
        self.assertFalse(self.estimate(query)["proved_empty"])

    def test_every_command_names_unknown_constants(self):
        for command in ["estimate", "s.rcs"], ["plan", "s.rcs"], ["count", "g.rci"]:
            self.run_command(*command, "-e", PREFIX + "SELECT * { ?s :agee ?a OPTIONAL { ?s :team :t11 } }")
            self.assertRegex(self.stderr, "not have <http://example.org/agee>\n.*not have <http://example.org/t11>\n")


@needs_jena
class AgainstJena(CommandTest):
    def evaluate(self, data, workload, *engine):
        counted = self.run_jena(SOURCE / "experiments/jena/JenaCount.java", data, self.write("w.tsv", workload), *engine)
        self.run_command("summarize", data, "--edges", 2000, "-o", "s.rcs")
        uncounted = "query\n" + "".join(line.split("\t")[3] + "\n" for line in counted.splitlines()[1:])
        ours = self.run_json("eval", "s.rcs", self.write("u.tsv", uncounted), "--data", data)["queries"]
        for row, line in zip(ours, counted.splitlines()[1:], strict=True):
            self.assertEqual(row["count"], int(line.split("\t")[2]), line)
        self.write("w.tsv", counted)
        return [self.run_json("eval", "s.rcs", "w.tsv", *options) for options in ([], ["--data", data])]

    def test_random_queries(self):
        queries = Queries(1)
        workload = "id\tshape\tcount\tquery\n" + "".join(f"q{i}\t-\t0\t{queries.query()}\n" for i in range(500))
        for report in self.evaluate(self.write("g.ttl", random_graph(1)), workload, "reference"):
            self.assertTrue(all(row["estimate"] or not row["count"] for row in report["queries"]))

    def test_generated_workload(self):
        self.write("g.nt", self.run_command("generate", "-n", 10000))
        refined, sampled = self.evaluate("g.nt", self.run_command("workload", "g.nt", "--constructs", "-n", 112))
        self.assertLess(refined["all"]["median"], 2)
        self.assertLess(sampled["all"]["median"], 1.2)


if __name__ == "__main__":
    main()
