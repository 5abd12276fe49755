"""The plugins, inside the real engines."""

import itertools
import subprocess
import unittest

import hard_shapes
from harness import BUILD, PREFIX, SOURCE, CommandTest, InstalledTest, main, needs_jena
from random_queries import Queries, random_graph

# Nested loops change the variable of the outer pattern least often, which shows the order that ran.
PAIRS = PREFIX + "".join(f":a{i} :many :x . " for i in range(9)) + ":b0 :few :x . :b1 :few :x ."
PAIR_QUERY = PREFIX + "SELECT ?a ?b { ?a :many ?x . ?b :few ?x }"


def outer_variable(table):
    rows = [line.split("\t") for line in table.splitlines()[1:]]
    assert len({tuple(row) for row in rows}) == len(rows) == 18, table
    runs = [len(list(itertools.groupby(row[column] for row in rows))) for column in (0, 1)]
    return "?b" if runs[1] == 2 else "?a" if runs[0] == 9 else None


@needs_jena
class Jena(CommandTest):
    def compare(self, data, queries):
        self.run_command("summarize", self.write("g.ttl", data), "--edges", 300, "-o", "s.rcs")
        listed = self.write("queries", "\n".join(query.replace("\n", " ") for query in queries))
        lines = self.run_jena(SOURCE / "tests/jena/Compare.java", "g.ttl", "s.rcs", listed).splitlines()
        self.assertEqual((len(lines), self.stderr), (len(queries), ""))
        for query, line in zip(queries, lines):
            self.assertEqual(line.split()[0], "true", query)
        return [[int(figure) for figure in line.split()[1:]] for line in lines]

    def test_hard_shapes_read_few_triples(self):
        queries = [*hard_shapes.QUERIES.values()] + [
            PREFIX + "SELECT * { " + patterns + " }"
            for patterns in [
                "?s :country :Common . ?s :name ?n FILTER(?n != 'n1') ?s :badge :Rare",
                "?u :chosen true OPTIONAL { ?d :topic :topic1 . ?u :wrote ?d }",
                "VALUES ?t { :t5 :t6 } ?k :step1 ?m . ?m :step2 ?o . ?o :step3 ?t",
                "?u :chosen true FILTER EXISTS { ?d :topic :topic1 . ?u :wrote ?d }",
            ]
        ]
        figures = self.compare(hard_shapes.graph(), queries)
        for query, (answers, _, read) in zip(queries, figures):
            self.assertTrue(answers > 0 and read < hard_shapes.N / 3, f"{query}: {answers} answers from {read} triples")
        self.assertGreater(sum(without for _, without, _ in figures), 10 * sum(read for _, _, read in figures))

    def test_answers_never_change(self):
        queries = Queries(3)
        figures = self.compare(random_graph(3), [queries.select_query() for _ in range(300)])
        self.assertGreater(sum(without != read for _, without, read in figures), 10)

    def test_the_stock_commands_run_our_order(self):
        self.run_command("index", self.write("g.ttl", PAIRS), "-o", "g.rci")
        self.run_command("summarize", "g.rci", "-o", "s.rcs")
        self.run_jena("tdb2.tdbloader", "--loc", "db", "g.ttl")
        for command in ["arq.sparql", "--data", "g.ttl"], ["tdb2.tdbquery", "--loc", "db"]:
            for settings, outer in ([], "?a"), (["--summary", "s.rcs"], "?b"), (["--summary=s.rcs", "--index=g.rci"], "?b"):
                self.assertEqual(outer_variable(self.run_jena(*settings, *command, "--results=tsv", PAIR_QUERY)), outer)
                self.assertEqual(self.stderr, "")

    def test_an_updated_summary_is_taken_up_while_running(self):
        more = self.write("more.ttl", PREFIX + "".join(f":c{i} :few :y{i} . :d{i} :few :x{i} . " for i in range(50)))
        self.run_command("summarize", self.write("g.ttl", PAIRS), "-o", "s.rcs")
        self.run_command("update", "s.rcs", "--data", "g.ttl", "--add", more, "-o", "next.rcs")
        # Jena alone would start with ?b, and so does the first summary's order.
        query = PREFIX + "SELECT ?a ?b { ?b :few ?x . ?a :many ?x }"
        tables = self.run_jena("--summary", "s.rcs", SOURCE / "tests/jena/Swap.java", "g.ttl", query, more, "next.rcs")
        self.assertEqual([outer_variable(table) for table in tables.strip().split("\n\n")], ["?b", "?a"])
        self.assertEqual(self.stderr, "")

    def test_a_summary_of_named_graphs_and_triple_terms_is_fresh(self):
        pairs = "".join(f"<x:a{i}> <x:many> <x:x> .\n" for i in range(9)) + "<x:b0> <x:few> <x:x> .\n<x:b1> <x:few> <x:x> .\n"
        self.write("g.nq", pairs + "".join(f"<< <x:a{i}> <x:many> <x:x> >> <x:by> <x:u> <x:g> .\n" for i in range(40)))
        for kind in "union", "unnamed":
            self.run_command("summarize", "g.nq", "--default-graph", kind, "-o", "s.rcs")
            query = "SELECT ?a ?b { ?a <x:many> ?x . ?b <x:few> ?x }"
            table = self.run_jena("--summary", "s.rcs", "arq.sparql", "--data", "g.nq", "--results=tsv", query)
            self.assertEqual((outer_variable(table), self.stderr), ("?b", ""))

    def test_a_bad_summary_gives_one_warning(self):
        self.run_command("summarize", self.write("old.ttl", PAIRS + ":c :few :y ."), "-o", "stale.rcs")
        self.write("cut.rcs", (self.folder / "stale.rcs").read_bytes()[:-9])
        self.write("g.ttl", PAIRS)
        for summary, cause in ("none.rcs", "No such file"), ("cut.rcs", "truncated"), ("stale.rcs", "is stale"):
            table = self.run_jena("--summary", summary, "arq.sparql", "--data", "g.ttl", "--results=tsv", "--repeat=2,1", PAIR_QUERY)
            self.assertEqual(outer_variable(table), "?a")
            self.assertRegex(self.stderr, f"^rdfcard: warning: {summary}.*{cause}.*\n$")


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
