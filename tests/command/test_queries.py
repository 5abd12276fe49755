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
            ("SELECT * { ?s :name ?n FILTER REGEX(?n, '7$') }", [], []),
            ("SELECT * { ?s :name ?n FILTER REGEX(?n, 'x') }", ["a value that is rare in the summary's samples"], []),
            ("SELECT * { ?s (:boss|:team)+ :n0 }", ["a path with * or +"], []),
            ("SELECT * { ?s :age 1 SERVICE <x:y> { ?s ?p ?o } }", ["SERVICE"], ["SERVICE"]),
            ("SELECT * { GRAPH ?g { ?s :age 1 } }", [], []),
            ("SELECT * FROM <x:g> { ?s :age 1 }", [], []),
            ("SELECT * { ?s :age ?a FILTER(:f(?a)) }", ["an extension function"], ["an extension function"]),
        ]:
            self.assertEqual(self.estimate(query)["guessed"], refined)
            self.assertEqual(self.estimate(query, "--data", "g.rci")["guessed"], sampled)
            if sampled:
                self.expect_failure(1, f"cannot count exactly with {sampled[0]}", "count", "g.rci", "-e", PREFIX + query)
        self.expect_failure(1, "DESCRIBE cannot", "estimate", "s.rcs", "-e", "DESCRIBE <x:a>")
        self.expect_failure(1, "this query has DISTINCT", "estimate", "s.rcs", "--variance", "-e", "SELECT DISTINCT * {}")

    def count(self, query, *options):
        return int(self.run_command("count", "g.rci", "-e", PREFIX + query, *options))

    def test_a_refusal_comes_before_the_work(self):
        slow = "SELECT * {{ ?a :age ?x . ?b :age ?y FILTER(?x < ?y) {{ ?a :name ?n }} {} }}"
        for ending, name in ("SERVICE <x:y> {}", "SERVICE"), ("OPTIONAL { BIND(:f(?x) AS ?z) } FILTER(?z)", "an extension function"):
            self.expect_failure(1, f"cannot count exactly with {name}", "count", "g.rci", "--step-limit", 1, "-e", PREFIX + slow.format(ending))
        self.assertEqual(self.count("SELECT (:f(?x) AS ?y) { ?s :age ?x BIND(:g(?x) AS ?z) } ORDER BY :h(?x)"), 2000)

    def test_what_an_engine_may_choose_is_counted_with_a_note(self):
        for query, count, choice in [
            ("SELECT REDUCED ?t { ?s :team ?t }", 2000, "REDUCED"),
            ("SELECT * { ?s :age ?a FILTER(RAND() < 1) }", 2000, "RAND"),
            ("SELECT DISTINCT (UUID() AS ?id) { ?s :age ?a }", 2000, "UUID"),
            ("SELECT * { { SELECT ?s { ?s :age ?a } LIMIT 7 } ?s :team ?t }", 7, "the rows that LIMIT or OFFSET leaves for what follows"),
            ("SELECT * { { SELECT (SAMPLE(?s) AS ?one) { ?s :team ?t } GROUP BY ?t } ?one :age ?a }", 10, "SAMPLE"),
            ("SELECT ?t { ?s :team ?t ; :age ?a } GROUP BY ?t HAVING(STRLEN(GROUP_CONCAT(DISTINCT ?a; SEPARATOR='--')) = 37)", 10, "GROUP_CONCAT"),
        ]:
            self.assertEqual(self.count(query), count, query)
            self.assertIn(f"leaves it a choice: {choice}", self.stderr)
            result = self.estimate(query, "--data", "g.rci")
            self.assertEqual((result["counted"], result["guessed"]), (False, [choice]))

    def test_only_the_variables_in_scope_and_the_rows_in_order_count(self):
        for query, count in [
            ("SELECT (EXISTS { ?x :boss ?y } AS ?e) { ?s :team :t1 }", 200),
            ("SELECT (1 AS ?one) { [] :team ?t ; :age [] } HAVING(COUNT(DISTINCT *) = 10)", 1),
            ("SELECT DISTINCT (BNODE() AS ?b) { ?s :team :t1 }", 200),
            ("CONSTRUCT { ?t a :Team } { ?s :team ?t ; :age ?a } ORDER BY DESC(?a) ?s LIMIT 40", 2),
            ("SELECT * { { SELECT DISTINCT ?t { ?s :team ?t ; :age ?a } ORDER BY DESC(?a) LIMIT 1 } FILTER(?t = :t9) }", 1),
        ]:
            self.assertEqual(self.count(query), count, query)

    def test_a_pattern_crosses_no_barrier_that_would_see_it(self):
        for pattern, count in [
            ("?s :age 2 OPTIONAL { ?s :boss ?b } ?b :age 0", 10),
            ("?s :age 3 OPTIONAL { ?s :boss ?b } ?s :team ?b", 20),
            ("?s :age 2 OPTIONAL { ?s :boss ?b FILTER(BOUND(?t)) } ?s :team ?t FILTER(!BOUND(?b))", 20),
            ("?s :age 2 MINUS { ?x :team ?t } ?s :team ?t", 20),
            ("?s :age 2 BIND(BOUND(?t) AS ?was) ?s :team ?t FILTER(!?was)", 20),
            ("SELECT DISTINCT ?id { ?s :age 2 ; :team ?t BIND(UUID() AS ?id) ?other :team ?t }", 20),
            ("?s :age 2 OPTIONAL { ?s :team ?t MINUS { ?s :boss :n0 } ?s :name ?n FILTER(?s != :n102) } FILTER(BOUND(?n))", 18),
        ]:
            self.assertEqual(self.count(f"SELECT * {{ {pattern} }}"), count, pattern)

    def test_paths(self):
        for query, count in [
            ("VALUES ?v { :absent :age :n1 } ?v :boss? ?v", 1),
            (":absent :boss* ?v", 1),
            ("VALUES ?v { :absent } FILTER EXISTS { ?v :boss* ?w }", 1),
            (":n1022 (:boss/:boss|:none)+/:team ?t", 4),
        ]:
            self.assertEqual(self.count(f"SELECT * {{ {query} }}"), count, query)
        self.run_command("index", self.write("c.ttl", PREFIX + "".join(f":n{i} :p :n{i + 1} ." for i in range(5000))), "-o", "g.rci")
        for path in "((:p*)*)*", "(:p*/:q*|^:q)+", "(:p?/:p?)*":
            self.assertEqual(self.count(f"SELECT * {{ :n0 {path} ?x }}", "--step-limit", 100000), 5001)

    def test_fractions_keep_to_the_work_limit(self):
        chain = "SELECT * { " + " ".join(f"?v{i} :team ?t{i} . ?v{i + 1} :team ?t{i} ." for i in range(200)) + " }"
        result = self.estimate(chain, "--exact", "--work-limit", 2000000)
        self.assertTrue(result["approximate"] and "exact_expectation" not in result and result["estimate"] > 0)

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
