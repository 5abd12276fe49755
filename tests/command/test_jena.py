"""The plugin inside Jena's library and commands."""

import random
import re
import shutil
import subprocess
import unittest
from pathlib import Path

import hard_shapes
from harness import BUILD, PREFIX, SOURCE, main
from jena import Jena5, Jena6, JenaTest
from pairs import PAIR_QUERY, PAIRS, outer_variable
from random_queries import XSD, DatasetQueries, Queries, random_dataset, random_graph


class DebiansJena(JenaTest):
    random_queries = 50

    def compare(self, data, queries, rewrites=False):
        """Gives for each query its answers, the triples read without and with the plugin, and the stages."""
        self.run_command("summarize", self.write("g.trig", data), "--edges", 300, "-o", "s.rcs")
        texts = [[query] + ([self.run_command("plan", "s.rcs", "--sparql", "-e", query)] if rewrites else []) for query in queries]
        listed = self.write("queries", "\n".join("\t".join(both).replace("\n", " ") for both in texts))
        lines = self.run_jena(SOURCE / "tests/jena/Compare.java", "g.trig", "s.rcs", listed).splitlines()
        self.assertEqual((len(lines), self.warnings()), (len(queries), []))
        for query, line in zip(queries, lines):
            self.assertEqual(line.split("\t")[0], "[]", query)
        return [[int(figure) for figure in line.split("\t")[1:]] for line in lines]

    def test_hard_shapes_read_few_triples(self):
        queries = [*hard_shapes.QUERIES.values()] + [
            PREFIX + "SELECT * { " + patterns + " }"
            for patterns in [
                "?s :country :Common . ?s :name ?n FILTER(?n != 'n1') ?s :badge :Rare",
                "?u :chosen true OPTIONAL { ?d :topic :topic1 . ?u :wrote ?d }",
                "VALUES ?t { :t5 :t6 } ?k :step1 ?m . ?m :step2 ?o . ?o :step3 ?t",
                "?u :chosen true FILTER EXISTS { ?d :topic :topic1 . ?u :wrote ?d }",
                "?s :name|:country ?n OPTIONAL { ?s :wrote ?d } { ?s :badge :Rare }",
                "?s ?p ?o { SELECT DISTINCT ?s (COUNT(*) AS ?n) { ?s :badge :Rare } GROUP BY ?s HAVING(?n > 0) }",
            ]
        ]
        figures = self.compare(hard_shapes.graph(), queries)
        for query, (answers, _, read, stages) in zip(queries, figures):
            self.assertTrue(answers > 0 and stages > 0 and read < hard_shapes.N / 3, f"{query}: {answers} answers from {read} triples")
        self.assertGreater(sum(each[1] for each in figures), 10 * sum(each[2] for each in figures))

    def test_answers_never_change(self):
        queries = Queries(3)
        figures = self.compare(random_graph(3), [queries.select_query() for _ in range(2 * self.random_queries)], rewrites=True)
        self.assertGreater(sum(without != read for _, without, read, _ in figures), self.random_queries // 30)
        queries = DatasetQueries(4)
        figures = self.compare(random_dataset(4), [queries.query() for _ in range(self.random_queries)], rewrites=True)
        self.assertGreater(sum(answers > 0 for answers, *_ in figures), self.random_queries // 8)

    def test_jenas_own_constructs_are_planned_around(self):
        apf = "<http://jena.apache.org/ARQ/property#strSplit>"
        patterns = [
            f"?s :name ?n . ?w {apf} (?n '1')",
            "?s :name{1,2} ?n . ?s :country{0,} ?c",
            "?s :name ?n LET(?m := STRLEN(?n))",
            "?s :name ?n FILTER(<http://jena.apache.org/ARQ/function#localname>(?s) != '' && -STRLEN(?n) < +1 && IRI(?n) != ?s)",
            "?s :name ?n FILTER(?n NOT IN () && ?n != '\\u0000 \\U0001F600 \\'\"}'@en-GB && IF(BOUND(?z), ?z, NOW() != 1) || true)",
            "?s :name ?n VALUES ?n { " + " ".join(f"'n{i}'" for i in range(1200)) + " }",
            "?s :name [] { SELECT ?s (GROUP_CONCAT(?n) AS ?all) { ?s :name ?n } GROUP BY ?s (1 AS ?k) ORDER BY DESC(?s) OFFSET 1 }",
            "?s :name ?n { SELECT REDUCED ?s { ?s :country ?c } } { SELECT (COUNT(*) AS ?all) { ?t :badge ?b } }",
            " ".join(f"?s :name ?n{i} ." for i in range(140)),
        ] + (["?s :name ?n LATERAL { SELECT * { ?s :country ?c . ?s :name ?m } LIMIT 1 }"] if self.version else [])
        queries = [f"{PREFIX}SELECT * {{ {{ {each} }} ?s :badge :Rare }}" for each in patterns]
        self.assertTrue(all(answers > 0 for answers, *_ in self.compare(hard_shapes.graph(), queries)))

    def test_hash_joins_give_the_same_answers(self):
        rng = random.Random(1)
        values = ["1", "2.5", "1e0", "true", "'a'@en", "_:b", f"'2020-03-01'^^<{XSD}date>", "-7"] + [f":n{i}" for i in range(60)]
        edges = [f":n{rng.randrange(60)} :p{rng.randrange(2)} {rng.choice(values)} ." for _ in range(700)]
        data = PREFIX + "".join(f"{name} {{ {' '.join(rng.sample(edges, 400))} }}" for name in ("", ":n1", ":n2"))
        patterns = [
            "?a :p0 ?b . ?b :p1 ?c . ?c :p0 ?a",
            "?a :p0 ?v . ?b :p1 ?v . ?b ?p ?b",
            "?a :p0 ?b OPTIONAL { ?b :p1 ?c } ?a :p1 ?d . ?d :p0 ?c",
            "?a :p0 ?b BIND(IRI(CONCAT(STR(?b), '1')) AS ?c) ?a :p1 ?d . ?d :p1 ?c",
            "?a :p0 ?g . GRAPH ?g { ?b :p0 ?c . ?c :p1 ?a }",
            "GRAPH ?g { ?a :p0 ?b . ?b :p0 ?c } GRAPH :n2 { ?c :p1 ?a } FILTER(?a != ?c)",
        ]
        figures = self.compare(data, [PREFIX + "SELECT * { " + each + " }" for each in patterns])
        self.assertTrue(all(answers > 0 for answers, *_ in figures[:4]), figures)

    def test_a_model_that_matches_values_keeps_its_answers(self):
        data = PREFIX + f":t :q '1'^^<{XSD}int> . " + "".join(f":s{i} :p {i} ." for i in range(50))
        query = PREFIX + f"SELECT * {{ ?s :p ?x . ?t :q ?x FILTER(datatype(?x) = <{XSD}integer>) }}"
        self.assertEqual(self.compare(data, [query])[0][0], 1)

    def outer(self, *command):
        return outer_variable(self.run_jena(*command, "--results=tsv", PAIR_QUERY))

    def test_the_stock_commands_run_our_order(self):
        self.run_command("index", self.write("g.ttl", PAIRS), "-o", "g.rci")
        self.run_command("summarize", "g.rci", "-o", "s.rcs")
        self.run_jena("tdb2.tdbloader", "--loc", "db", "g.ttl")
        self.run_jena("tdb.tdbloader", "--loc", "old", "g.ttl")
        self.assertEqual(self.outer("arq.sparql", "--data", "g.ttl"), "?a")
        for command in [
            ["--summary", "s.rcs", "arq.sparql", "--data", "g.ttl"],
            ["--summary=s.rcs", "--index=g.rci", "tdb2.tdbquery", "--loc", "db"],
            ["--summary", "s.rcs", "tdb.tdbquery", "--loc", "old"],
        ]:
            self.assertEqual((self.outer(*command), self.warnings()), ("?b", []))

    def test_analyze_needs_no_setting(self):
        self.run_jena("tdb2.tdbloader", "--loc", "my db", self.write("g.ttl", PAIRS))
        self.write("my db/Data-0001/stats.opt", "(stats (<http://example.org/many> 1) (<http://example.org/few> 1000))")
        self.assertEqual(self.outer("tdb2.tdbquery", "--loc", "my db"), "?a")
        self.assertTrue(self.run_jena("analyze", "--loc", "my db").endswith("my db/rdfcard.rcs\n"))
        self.assertEqual(self.run_json("info", "my db/rdfcard.rcs")["triples"], 902)
        self.assertEqual((self.outer("tdb2.tdbquery", "--explain", "--loc", "my db"), self.warnings()), ("?b", []))
        if self.version:
            self.assertRegex(self.stderr, r"rdfcard: .*\n +2\.0+  \?b \S+few \?x\n +18\.0+  \?a ")
        self.run_jena("analyze", "--loc", "my db", "--edges", "many", status=1)
        self.assertIn("--edges", self.stderr)
        self.run_command("info", "my db/rdfcard.rcs")
        self.run_jena("analyze", "--loc", "none", status=1)
        self.assertIn("none: this is no TDB2 database", self.stderr)
        self.assertFalse((self.folder / "none").exists())

    def test_an_updated_summary_is_taken_up_while_running(self):
        more = self.write("more.ttl", PREFIX + "".join(f":c{i} :few :y{i} . " for i in range(9000)))
        self.run_command("summarize", self.write("g.ttl", PAIRS), "-o", "s.rcs")
        self.run_command("update", "s.rcs", "--data", "g.ttl", "--add", more, "-o", "next.rcs")
        self.run_command("index", "g.ttl", "-o", "g.rci")
        self.run_command("index", "g.ttl", more, "-o", "next.rci")
        # Jena alone would start with ?b, and so does the first summary's order.
        query = PREFIX + "SELECT ?a ?b { ?b :few ?x . ?a :many ?x }"
        tables = self.run_jena("--summary=s.rcs", "--index=g.rci", SOURCE / "tests/jena/Swap.java", "g.ttl", query, more, "next.rcs", "next.rci")
        self.assertEqual([outer_variable(table) for table in tables.strip().split("\n\n")], ["?b", "?a"])
        self.assertEqual(self.warnings(), [])

    def test_a_summary_of_named_graphs_and_triple_terms_is_fresh(self):
        pairs = "".join(f"<x:a{i}> <x:many> <x:x{i // 9}> .\n" for i in range(900)) + "<x:b0> <x:few> <x:x0> .\n<x:b1> <x:few> <x:x0> .\n"
        said = "<x:u{0}> <x:says> <<( <x:a{0}> <x:many> <x:x> )>> <x:g> .\n" if self.version else "<< <x:a{0}> <x:many> <x:x> >> <x:by> <x:u> <x:g> .\n"
        self.write("g.nq", pairs + "".join(said.format(i) for i in range(400)))
        for kind in "union", "unnamed":
            self.run_command("summarize", "g.nq", "--default-graph", kind, "-o", "s.rcs")
            query = "SELECT ?a ?b { ?a <x:many> ?x . ?b <x:few> ?x }"
            table = self.run_jena("--summary", "s.rcs", "arq.sparql", "--data", "g.nq", "--results=tsv", query)
            self.assertEqual((outer_variable(table), self.warnings()), ("?b", []))

    def test_a_bad_summary_gives_one_warning(self):
        self.run_command("summarize", self.write("old.ttl", PAIRS + "".join(f":c{i} :p 1 ." for i in range(500))), "-o", "stale.rcs")
        self.write("cut.rcs", (self.folder / "stale.rcs").read_bytes()[:-9])
        self.write("g.ttl", PAIRS)
        for summary, cause in ("none.rcs", "No such file"), ("cut.rcs", "truncated"), ("stale.rcs", "is stale"):
            self.assertEqual(self.outer("--summary", summary, "arq.sparql", "--data", "g.ttl", "--repeat=2,1"), "?a")
            self.assertRegex("\n".join(self.warnings()), f"^.* {summary}.*{cause}.*$")


class InJena5(Jena5, DebiansJena):
    random_queries = 150

    def explain(self, data, *patterns):
        """Gives each query's answers and our plan."""
        self.run_command("summarize", self.write("g.ttl", data), "-o", "s.rcs")
        counts = self.run_jena("--summary", "s.rcs", SOURCE / "tests/jena/Explained.java", "g.ttl", *(f"{PREFIX}SELECT * {{ {each} }}" for each in patterns))
        plans = re.findall(r"rdfcard: (.*?)(?=^\[|\Z)", self.stderr, re.DOTALL | re.MULTILINE)
        self.assertEqual(len(plans), len(patterns), self.stderr)
        return list(zip(map(int, counts.split()), plans))

    def test_a_bushy_plan_gives_the_true_count(self):
        data = PREFIX + "".join(f":t{i} :kind :k{i % 20} ; :size {i % 7} ; :next :t{i * i % 2000} ." for i in range(2000))
        data += "".join(f":t{i} :is :{'rare' if i < 3 else 'large'} ." for i in range(203))
        chain = "?t :is :large ; :kind ?k . ?u :kind ?k ; :size ?s . ?v :size ?s ; :is :rare ."
        patterns = [chain, chain + " FILTER(?t != :t5)", chain.replace(":is :rare", ":next :t0")]
        for pattern, (count, plan) in zip(patterns, self.explain(data, *patterns)):
            self.assertEqual(count, int(self.run_command("count", "g.ttl", "-e", f"{PREFIX}SELECT * {{ {pattern} }}")), pattern)
            self.assertRegex(plan, r"(\(hashed side \d\))\n.*\1", pattern)

    def test_an_order_serves_its_shape_only_where_no_constant_can_hurt(self):
        data = PREFIX + "".join(f":t{i} :name 'n{i}' ; :kind :k{min(i, 2)} ; :size {i % 7} ." for i in range(3000))
        looked_up = "?t :size ?s . ?t :kind ?k . ?t :name ?n VALUES ?n { '%s' }"
        skewed = "?t :size %d . ?t :kind :%s"
        named, renamed, rare, common = self.explain(data, looked_up % "n1", looked_up % "n2", skewed % (1, "k1"), skewed % (1, "k2"))
        self.assertEqual([count for count, _ in (named, renamed, rare, common)], [1, 1, 1, 428])
        self.assertRegex(named[1], r"far\s+1\.000 +table")
        self.assertRegex(renamed[1], r"far\s+- +table")
        self.assertRegex(rare[1], r"far\s+[\d.]+ +\?t \S*kind")
        self.assertRegex(common[1], r"far\s+[\d.]+ +\?t \S*size")

    def test_tdb2_is_not_needed(self):
        self.run_command("summarize", self.write("g.ttl", PAIRS), "-o", "s.rcs")
        jars = [str(jar) for jar in (BUILD / f"jena-{self.version}").glob("*.jar") if not re.search("tdb|dboe|fuseki", jar.name)]
        self.jena_environment["JENA_CLASSPATH"] = ":".join(jars)
        table = self.run_jena("--summary", "s.rcs", SOURCE / "tests/jena/Swap.java", "g.ttl", PAIR_QUERY)
        self.assertEqual((outer_variable(table.strip()), self.stderr), ("?b", ""))

    @unittest.skipUnless((BUILD / "maven/rdfcard-jena").is_dir(), "Maven's jar is not built")
    def test_mavens_jar(self):
        self.run_command("summarize", self.write("g.ttl", PAIRS), "-o", "s.rcs")
        (jar,) = (Path(shutil.copy(built, self.folder)) for built in BUILD.glob("maven/rdfcard-jena/*.jar"))
        self.assertIn(self.run_command("--version").split()[1], jar.name)
        command = ["java", "-Drdfcard.summary=s.rcs", "-cp", f"{jar}:{self.jena_environment['JENA_CLASSPATH']}", "arq.sparql", "--data", "g.ttl"]
        table = subprocess.check_output([*command, "--results=tsv", PAIR_QUERY], cwd=self.folder, text=True)
        self.assertEqual(outer_variable(table), "?b")


class InJena6(Jena6, DebiansJena):
    pass


if __name__ == "__main__":
    main()
