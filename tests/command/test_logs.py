"""Queries as endpoints log them and as engines extend them."""

import gzip
from urllib.parse import quote, quote_plus

from harness import PREFIX, CommandTest, main

GRAPH = PREFIX + "".join(f":n{i} :tags 'a,b' ; :kind :k{i % 5} .\n" for i in range(50)) + ":n1 :rare :n2 . :list :items (1 2) ."
GOOD = PREFIX + "SELECT * { ?s :kind :k1 FILTER(1 + 1 = 2 && '%41' != 'A') }"
APF = "PREFIX apf: <http://jena.apache.org/ARQ/property#> "


class WithSummary(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_command("summarize", self.write("g.ttl", GRAPH), "-o", "s.rcs")

    def evaluate(self, workload, *options):
        return self.run_json("eval", "s.rcs", workload, "--data", "g.ttl", *options)


class Logs(WithSummary):
    def test_bad_queries_are_skipped_and_named(self):
        bad = {"typo": "SELECT * { ?s }", "remote": "SELECT * { SERVICE <x:y> {} }", "describe": "DESCRIBE <x:a>", "latin": "ASK { ?s ?p 'é' }".encode("latin-1")}
        for name, query in {**bad, "good": GOOD}.items():
            self.write(f"log/{name}.rq", query)
        report = self.evaluate("log")
        self.assertEqual([(row["id"], row["count"]) for row in report["queries"]], [("good", 10)])
        self.assertEqual((report["skipped"], {row["id"] for row in report["skipped_queries"]}), (4, set(bad)))
        self.assertIn("query remote is skipped: cannot count exactly with SERVICE", self.stderr)
        self.assertIn("query typo is skipped: log/typo.rq:1:15: expected a predicate", self.stderr)
        self.assertRegex(self.run_command("eval", "s.rcs", "log", "--data", "g.ttl"), r"\nskipped +4\n$")
        self.expect_failure(1, "latin.rq:1:14: the text is not UTF-8", "eval", "s.rcs", "log", "--data", "g.ttl", "--strict")
        self.expect_failure(1, "query remote: cannot count", "eval", "s.rcs", "log/remote.rq", "--data", "g.ttl", "--strict")
        self.expect_failure(1, "every query was skipped", "eval", "s.rcs", "log/typo.rq", "--data", "g.ttl")

    def test_encoded_logs(self):
        request = f'127.0.0.1 - - [10/Oct/2020:13:55:36 +0000] "GET /sparql?default-graph-uri=&query={quote_plus(GOOD)}&format=json HTTP/1.1" 200 5 "-" "curl"\n'
        for name, log in {
            "table.tsv": f"anonymizedQuery\ttimestamp\n{quote_plus(GOOD)}\t2020-01-01 00:00:00\n",
            "lines.txt": quote(GOOD) + "\n",
            "posts.txt": f"2020-01-01\tquery={quote_plus(GOOD)}&timeout=0\n",
            "access.log": request.replace("/sparql?", "/favicon.ico?").replace("query=", "subquery=") + request,
            "access.log.gz": gzip.compress(request.encode()),
        }.items():
            report = self.evaluate(self.write(name, log))
            self.assertEqual(([row["count"] for row in report["queries"]], report["skipped"]), ([10], 0), name)
        plain = "query\nSELECT * { ?s ?p <http://example.org/?query=ASK%7B%7D> }\n"
        self.assertEqual(self.evaluate(self.write("plain.tsv", plain))["queries"][0]["count"], 0)

    def test_prefixes_of_an_endpoint(self):
        query = "SELECT * { ?s ex:kind ex:k1 }"
        self.expect_failure(1, "the prefix 'ex:' is not declared; --prefixes FILE", "count", "g.ttl", "-e", query)
        for declarations in "PREFIX ex: <http://example.org/>", "# Ours\n<x:a> <x:b> 'c'@prefix .\n@prefix ex: <http://example.org/> .":
            options = "--prefixes", self.write("p.ttl", declarations)
            self.assertEqual(self.run_command("count", "g.ttl", "-e", query, *options), "10\n")
            self.assertEqual(self.evaluate(self.write("q.rq", query), *options)["queries"][0]["count"], 10)
            self.assertEqual(self.run_command("count", "g.ttl", "-e", "PREFIX ex: <x:> " + query, *options), "0\n")
        self.expect_failure(1, "p.ttl:1:11: expected an IRI", "count", "g.ttl", "-e", query, "--prefixes", self.write("p.ttl", "PREFIX a: b"))
        self.expect_failure(1, "no PREFIX or @prefix", "count", "g.ttl", "-e", query, "--prefixes", self.write("p.ttl", ""))

    def test_dialects_are_named(self):
        for query, advice in [
            ("DEFINE input:inference 'x' SELECT * {}", "Virtuoso.*leave it out"),
            ("SELECT ?c count(?x) { ?x :kind ?c } GROUP BY ?c", r"Virtuoso.*\(expression AS \?name\)"),
            ("SELECT COUNT(*) AS ?n { ?x :kind ?c }", r"Virtuoso.*\(expression AS \?name\)"),
            ("SELECT (COUNT(*)) { ?x :kind ?c }", "expected 'AS'.*Virtuoso"),
            ("SELECT ?x, ?c { ?x :kind ?c }", "Virtuoso.*no commas"),
            ("SELECT * { ?x :kind ?c OPTION (TRANSITIVE) }", r"Virtuoso.*path with \* or \+"),
            ("SELECT * { ?x :kind{1,3} ?c }", "bounded length, in Virtuoso"),
            ("SELECT * { ?x :tags ?t FILTER(?t LIKE 'a%') }", "Virtuoso.*REGEX"),
            ("SELECT * { ?x :kind `IRI(?t)` }", "Virtuoso.*BIND"),
            ("SELECT * { ?t bif:contains 'a' }", "Virtuoso.*PREFIX bif: <bif:>"),
            ("SELECT * WITH { SELECT * {} } AS %a WHERE { INCLUDE %a }", r"Blazegraph.*\{ SELECT"),
            ("SELECT * { LET (?x := 1) }", "Blazegraph.*BIND"),
            ("SELECT * { hint:Query hint:optimizer 'None' }", "Blazegraph.*queryHints"),
            ("WITH <x:g> DELETE {} WHERE {}", "this is an update"),
            ("SELECT * { ?x , ?c }", "expected a predicate"),
        ]:
            self.run_command("count", "g.ttl", "-e", PREFIX + query, status=1)
            self.assertRegex(self.stderr, advice)

    def test_where_clauses_and_guesses(self):
        workload = "count\tquery\n" + "".join(f"{count}\t{PREFIX.strip()} {query}\n" for count, query in [
            (1, "ASK { ?s :kind :k1 }"), (1, "SELECT (COUNT(*) AS ?n) { ?s :kind ?k } HAVING EXISTS { ?a :rare ?b }"), (3, "SELECT ?s { ?s :tags ?t } LIMIT 3"),
            (50, "SELECT ?s { ?s :tags ?t FILTER REGEX(?t, 'a') } ORDER BY ?s"),
        ])
        self.run_command("summarize", "g.ttl", "--no-text", "-o", "s.rcs")
        rows = self.evaluate(self.write("w.tsv", workload), "--where", "--mode", "refined")["queries"]
        self.assertEqual([(row["count"], row["guessed"]) for row in rows], [(10, []), (50, []), (50, []), (50, ["REGEX"])])
        self.assertEqual([round(row["estimate"]) for row in rows[:3]], [10, 50, 50])
        lines = self.run_command("eval", "s.rcs", "w.tsv", "--where", "--tsv").splitlines()
        self.assertEqual([line.split("\t")[-2:] for line in lines], [["guessed", "at_most"], ["REGEX", "50"]])
        self.assertIn("query line2 is skipped: it has no count", self.stderr)


class EnginePatterns(WithSummary):
    def estimates(self, query, *options):
        return [self.run_json("estimate", "s.rcs", "-e", PREFIX + query, *options, *data) for data in ([], ["--data", "g.ttl"])]

    def rewrite(self, query, *options):
        return self.run_command("plan", "s.rcs", "--sparql", "-e", PREFIX + query, *options).removeprefix(PREFIX).strip()

    def test_property_functions_are_guessed_at(self):
        for pattern in [
            "?w apf:strSplit (?t ',') FILTER(?w != '')", "(?s ?score) <http://jena.apache.org/text#query> ('a' 10)", "?t <bif:contains> 'a'",
            "?s <http://www.opengis.net/ont/geosparql#sfWithin>+ ?place", "?s :none|<http://jena.apache.org/ARQ/list#member> ?m", "?s <x:own/f> ?y",
        ]:
            query, named = f"{APF}SELECT * {{ ?s :tags ?t . {pattern} }}", ("--property-function", "x:own/")
            for result in self.estimates(query, *named):
                self.assertEqual((result["proved_empty"], result["counted"], result["guessed"][:1]), (False, False, ["a property function"]), pattern)
                self.assertAlmostEqual(result["estimate"], 5 if "bif:" in pattern else 50, delta=3, msg=pattern)
            self.expect_failure(1, "cannot count exactly with a property function", "count", "g.ttl", "-e", PREFIX + query, *named)

    def test_a_graph_that_has_the_predicate_is_matched(self):
        within = "<http://www.opengis.net/ont/geosparql#sfWithin>"
        self.run_command("summarize", self.write("g.ttl", GRAPH + f":n1 {within} :n2, :n3 ."), "-o", "s.rcs")
        query = f"SELECT * {{ ?a {within} ?b }}"
        self.assertEqual([(result["estimate"], result["guessed"]) for result in self.estimates(query, "--variance")], [(2, [])] * 2)
        self.assertEqual(self.run_command("count", "g.ttl", "-e", query), "2\n")

    def test_hints_are_ignored_and_keep_the_order(self):
        for namespace in "http://www.bigdata.com/queryHints#", "x:hints#":
            query = f"PREFIX h: <{namespace}> SELECT * {{ ?s :kind ?k . ?s :rare ?o . h:Prior h:runFirst true }}"
            self.assertEqual([(round(result["estimate"]), result["guessed"]) for result in self.estimates(query, "--hint", "x:hints")], [(1, [])] * 2)
            self.assertEqual(self.run_command("count", "g.ttl", "-e", PREFIX + query, "--hint", "x:hints"), "1\n")
            self.assertEqual((self.rewrite(query, "--hint", "x:hints"), self.stderr), (query, ""))

    def test_nothing_moves_across_a_function_or_a_missing_predicate(self):
        for barrier in "?w apf:strSplit (?t ',') .", "?w :unheardOf (?t ',') .", "?w :k1 ?t .":
            written = f"{APF}SELECT ?s {{ ?s :kind ?k . ?s :rare ?o . {barrier} ?x :tags ?u . ?x :rare ?v . }}"
            self.assertEqual(self.rewrite(written), f"{APF}SELECT ?s {{ ?s :rare ?o . ?s :kind ?k . {barrier} ?x :rare ?v . ?x :tags ?u . }}")


if __name__ == "__main__":
    main()
