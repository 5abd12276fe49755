"""The plugin inside Rasqal and Redland."""

import subprocess
import unittest

from harness import BUILD, PREFIX, InstalledTest, main
from pairs import PAIR_QUERY, PAIRS, outer_variable
from random_queries import random_graph


@unittest.skipUnless((BUILD / "librdfcard-rasqal.la").exists(), "the Rasqal plugin is not built")
class Rasqal(InstalledTest):
    def setUp(self):
        super().setUp()
        # Rasqal's own parser loses the names of blank nodes.
        leaks = "leak:rasqal_escaped_name_to_utf8_string\nleak:rasqal_world_default_generate_bnodeid_handler\n"
        self.environment["LSAN_OPTIONS"] = "print_suppressions=0:suppressions=" + self.write("leaks", leaks)

    def answers(self, engine, summary, query):
        done = subprocess.run([f"./{engine}", summary, "g.ttl", query], cwd=self.folder, env=self.environment, capture_output=True, errors="replace")
        self.stderr = done.stderr
        return done.stdout if done.returncode == 0 else None

    def test_our_order_runs_with_the_same_answers(self):
        queries = [
            PREFIX + text
            for text in [
                "SELECT * { ?a :p0 ?b . ?b :p1 [] . ?b :p2 :n1 }",
                "SELECT ?a ?c { ?a ?p ?b FILTER(?a != ?b) ?b :p1 ?c . ?c :p2 :n1 }",
                "SELECT ?a (COUNT(?b) AS ?n) { ?a ?p ?b . ?b :p2 :n1 } GROUP BY ?a",
                "SELECT ?a ?c { BIND(:n1 AS ?c) ?a ?p ?b . ?b :p1 ?c }",
                "SELECT ?a { { ?a ?p ?b . ?b :p2 :n1 } UNION { ?a ?p ?b . ?b :p0 :n2 } }",
            ]
        ]
        for engine in "rasqal", "redland":
            self.compile(engine, "rdfcard-rasqal")
            self.run_command("summarize", self.write("g.ttl", PAIRS), "-o", "s.rcs")
            self.assertEqual(outer_variable(self.answers(engine, "s.rcs", PAIR_QUERY)), "?b")
            self.assertEqual(outer_variable(self.answers(engine, "none.rcs", PAIR_QUERY)), "?a")
            self.assertIn("warning: none.rcs", self.stderr)
            self.run_command("summarize", self.write("g.ttl", random_graph(1, triples=120)), "-o", "s.rcs")
            for query in queries:
                self.assertNotEqual(self.run_command("plan", "s.rcs", "-e", query, "--sparql"), query + "\n")
                ours, theirs = (self.answers(engine, summary, query).splitlines() for summary in ("s.rcs", "none.rcs"))
                self.assertEqual((ours[0], sorted(ours)), (theirs[0], sorted(theirs)), query)
                self.assertGreater(len(ours), 1, query)
            optional = PREFIX + "SELECT ?a ?c { ?c ?p ?b . ?a :p2 ?b OPTIONAL { ?a ?p ?d } }"
            self.assertEqual(self.answers(engine, "none.rcs", optional), self.answers(engine, "s.rcs", optional))
            self.assertIn("may depend on its order", self.stderr)


if __name__ == "__main__":
    main()
