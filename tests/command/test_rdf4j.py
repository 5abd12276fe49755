"""The jar that scripts/jars has made, in the releases of RDF4J that scripts/fetch-engines has brought."""

import os
import re
import shutil
import subprocess
import textwrap

import hard_shapes
from harness import BUILD, PREFIX, SOURCE, CommandTest, main
from random_queries import DatasetQueries, Queries, random_dataset, random_graph

MANUAL = (SOURCE / "docs/engines.md").read_text()
SEED, RANDOM_QUERIES = int(os.environ.get("SEED", 5)), int(os.environ.get("RANDOM_QUERIES", 200))


class Newest(CommandTest):
    version = "5.2.0"
    stores = ["memory", "native", "lmdb"]

    def setUp(self):
        super().setUp()
        jars = list(BUILD.glob("maven/rdfcard-rdf4j/*.jar"))
        if not jars or not (BUILD / f"rdf4j-{self.version}").is_dir():
            self.skipTest(f"RDF4J {self.version} or its plugin is missing")
        self.class_path = f"{shutil.copy(jars[0], self.folder)}:{BUILD}/rdf4j-{self.version}/*"

    def run_java(self, program, *arguments, status=0):
        options = ["-ea", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn", f"-Djava.io.tmpdir={self.folder}"]
        environment = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}
        done = subprocess.run(["java", *options, "-cp", self.class_path, SOURCE / program, *arguments], cwd=self.folder, env=environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        self.stderr, self.warnings = done.stderr, re.findall(r"WARN org.rdfcard - (.*)", done.stderr)
        return done.stdout

    def compare(self, store, data, queries):
        """Gives for each query its answers, the triples read without and with the plugin, and the store's look-ups with it."""
        listed = self.write("queries", "\n".join(query.replace("\n", " ") for query in queries))
        rows = [line.split("\t") for line in self.run_java("tests/rdf4j/Compare.java", store, self.write("g.trig", data), listed).splitlines()]
        self.assertEqual([query for query, row in zip(queries, rows, strict=True) if row[0] != "true"], [])
        self.assertEqual((self.warnings, list(self.folder.glob("rdfcard[0-9]*"))), ([], []))
        return [[int(figure) for figure in row[1:]] for row in rows]

    def test_hard_shapes_read_few_triples(self):
        queries = [*hard_shapes.QUERIES.values()] + [
            PREFIX + "SELECT * { " + patterns + " }"
            for patterns in [
                "?u :chosen true OPTIONAL { ?d :topic :topic1 . ?u :wrote ?d }",
                "VALUES ?t { :t5 :t6 } ?k :step1 ?m . ?m :step2 ?o . ?o :step3 ?t",
                "?s :name ?n . ?s :country+ ?c . ?s :badge :Rare FILTER(STRSTARTS(?n, 'n') && ?n NOT IN ('n1', 'n2'))",
            ]
        ]
        for store in self.stores:
            figures = self.compare(store, hard_shapes.graph(), queries)
            for query, (answers, _, read, _) in zip(queries, figures):
                self.assertTrue(answers > 0 and read < hard_shapes.N / 3, f"{store}, {query}: {answers} answers from {read} triples")
            self.assertGreater(sum(each[1] for each in figures), 2 * sum(each[2] for each in figures))

    def test_many_look_ups_become_a_hash_join_with_the_same_rows(self):
        links = "".join(f":n{i} :p :n{(i * 7 + k * k) % 60}, _:b{k}, 'a'@EN ; :q :n{(i + k) % 60}, 'a'@en, {k} ." for i in range(60) for k in range(9))
        data = f"{PREFIX} {links} :g {{ :n1 :p :n7, :n9 . _:b1 :p :n2 }}"
        patterns = ["?a :p ?b . ?b :p ?c . ?c :p ?a", "?a :q ?b . ?b :q ?c . ?d :p ?c . ?d :q ?a", "?a :p ?b . ?b :q ?c . ?c :p ?d OPTIONAL { ?d :q ?a }"]
        for store in self.stores[-2:]:
            for answers, _, read, look_ups in self.compare(store, data, [f"{PREFIX} SELECT * {{ {each} }}" for each in patterns]):
                self.assertTrue(answers > 0 and 0 < look_ups < read / 2, (answers, read, look_ups))

    def test_answers_never_change(self):
        maker = Queries(SEED)
        flat = lambda: PREFIX + "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> " + (
            f"SELECT * {{ {maker.triple()} {maker.pick(maker.values, maker.triple)} {maker.triple()} FILTER({maker.condition(1)}) }}"
        )
        figures = self.compare(self.stores[0], random_graph(SEED), [make() for make in (maker.select_query, flat) for _ in range(RANDOM_QUERIES)])
        self.assertGreater(sum(without != read for _, without, read, _ in figures), 10)
        maker = DatasetQueries(SEED)
        figures = self.compare(self.stores[-1], random_dataset(SEED), [maker.query() for _ in range(RANDOM_QUERIES)])
        self.assertGreater(sum(answers > 0 for answers, *_ in figures), 20)

    def configuration(self):
        return textwrap.dedent(re.search(r"(?m)^    @prefix config:.*\n(    .*\n)*", MANUAL)[0])

    def test_the_manuals_configuration_follows_the_data(self):
        output = self.run_java("tests/rdf4j/Lifecycle.java", self.write("config.ttl", self.configuration()))
        self.assertEqual(output.splitlines(), ["made", "statistics 70.0", "stale", "refreshed", "corrupt"])
        self.assertEqual(len(self.warnings), 3, self.warnings)
        for warning, words in zip(self.warnings, ["rdfcard.rcs: cannot open", "is stale: it has 140 triples, and the data 600", "bad.rcs"]):
            self.assertIn(words, warning)

    def test_an_unknown_setting_is_named(self):
        self.run_java("tests/rdf4j/Lifecycle.java", self.write("config.ttl", self.configuration().replace("rdfcard:memory", "rdfcard:memroy")), status=1)
        self.assertIn('no setting "memroy"', self.stderr)

    def test_the_example_has_the_manuals_lines(self):
        example = (SOURCE / "examples/Trains.java").read_text()
        for line in re.search(r"(?m)^    SummarizedSail sail.*\n(    .*\n)*", MANUAL)[0].splitlines():
            self.assertIn(line.strip(), example)
        plan = self.run_java("examples/Trains.java", SOURCE / "examples/rail.ttl", "db", SOURCE / "examples/trains.rq")
        self.assertRegex(plan, r"Join \(JoinIterator\) \(resultSizeEstimate=\d+")
        self.assertEqual(("resultSizeActual=68" in plan, self.warnings, (self.folder / "db/rdfcard.rcs").exists()), (True, [], True))


class Oldest(Newest):
    version = "5.0.3"
    stores = ["native"]


if __name__ == "__main__":
    main()
