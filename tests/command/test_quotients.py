import re
import shutil
import unittest
from collections import Counter
from xml.etree import ElementTree

from definitions import RDFS, SUBCLASS, TYPE, Graph, as_text, name, random_triples, saturate
from harness import PREFIX, CommandTest, main

METHODS = """weak strong typed-weak typed-strong typed-weak-general typed-strong-general type-hierarchy types
    1-forward 1-backward 1-forward-backward bisimulation""".split()
PREFIXES = PREFIX + f"PREFIX rdfs: {RDFS % ''}\n"

# After the descriptions of the running examples in the papers on RDFQuotient and on type hierarchies.
DEPARTMENT = PREFIXES + """
    :p1 a :Professor ; :advises :p2 ; :wrote :a1 . :p2 a :GradStudent ; :teaches :c1 ; :takes :c2 ; :wrote :a2 .
    :p3 :teaches :c3 . :p4 :advises :p5 ; :teaches :c2 . :p5 :takes :c2 ; :wrote :a2 .
    :c1 :describes 'd1' . :c2 :describes 'd2' . :c3 :describes 'd2' ."""
ONTOLOGY = PREFIXES + """
    :GradStudent rdfs:subClassOf :Instructor . :Professor rdfs:subClassOf :Instructor .
    :takes rdfs:domain :Student ; rdfs:range :Course . :advises rdfs:subPropertyOf :knows ."""
COURSES = PREFIXES + """
    :Professor rdfs:subClassOf :Instructor . :AssistantProfessor rdfs:subClassOf :Instructor .
    :PhDStudent rdfs:subClassOf :Instructor, :Student . :MasterStudent rdfs:subClassOf :Student .
    :Alice a :MasterStudent ; :email 'e1' ; :webpage 'w1' ; :registeredIn :BigData ; :attends :Hadoop .
    :Bob a :PhDStudent ; :webpage 'w2' ; :hours 'h2' . :Carole a :AssistantProfessor ; :hours 'h3' .
    :David a :Professor ; :hours 'h4' .
    :BigData a :Program ; :about 'd1' . :Hadoop a :Course ; :about 'd2' ; :givenIn :BigData ."""


class Quotients(CommandTest):
    def export(self, data, method):
        """The sizes of the unnamed nodes, and the weighted edges with those sizes for their ends."""
        text = self.run_command("export", self.write("g.ttl", data), "--method", method)
        sizes = {node: int(size) for node, size in re.findall(r"^# terms of (\S+): (\d+)$", text, re.M)}
        edges = re.findall(r"^(\S+) (\S+) (\S+) \. # (\d+)$", text, re.M)
        return sorted(sizes.values()), Counter(tuple(sizes.get(term, term.split(":")[-1]) for term in edge) for edge in edges)

    def test_each_method_is_its_definition(self):
        for seed in range(40):
            graph = Graph(random_triples(seed))
            for method in METHODS:
                classes = graph.classes(method)
                sizes = Counter(classes.values())
                weights = Counter(tuple((classes[term],) if term in classes else term for term in triple) for triple in graph.triples)
                edges = Counter(
                    (*(sizes[end[0]] if isinstance(end, tuple) else re.split("[#/]", end)[-1][:-1] for end in edge), str(weight))
                    for edge, weight in weights.items()
                )
                self.assertEqual(self.export(as_text(graph.triples), method), (sorted(sizes.values()), edges), (seed, method))

    def test_the_running_examples(self):
        sizes, edges = self.export(DEPARTMENT, "weak")
        self.assertEqual((sizes, sum(edge[1] != "type" for edge in edges.elements())), ([2, 2, 3, 5], 5))
        sizes, edges = self.export(DEPARTMENT, "strong")
        self.assertEqual(sizes, [2, 2, 2, 3, 3])
        self.assertEqual([sum(edge[1] == label for edge in edges.elements()) for label in ("teaches", "wrote")], [2, 2])
        self.assertEqual(self.export(DEPARTMENT, "typed-weak"), self.export(DEPARTMENT, "typed-strong"))
        self.assertEqual(self.export(COURSES, "weak")[0], [1, 2, 2, 2, 3, 4])
        self.assertEqual(self.export(COURSES, "typed-weak")[0], [1] * 7 + [2, 2, 3])
        self.assertEqual(self.export(COURSES, "type-hierarchy")[0], [1] * 5 + [2, 2, 2, 3])
        self.assertEqual(self.stderr, "")
        self.export(COURSES + ":Bob a :Course .", "type-hierarchy")
        self.assertIn("several lowest branching types are grouped by the set of them: 1, first <http://example.org/Bob>", self.stderr)

    def test_long_chains_take_little_time(self):
        chain = {(name(f"n{i}"), name("p"), end) for i in range(30000) for end in (name(f"n{i + 1}"), '"hub"')}
        chain |= {(name(f"c{i}"), SUBCLASS, name(f"c{i + 1}")) for i in range(30000)} | {(name("n0"), TYPE, name("c0"))}
        self.run_command("index", self.write("g.nt", as_text(chain)), "-o", "g.rci")
        for method, data_nodes in ("bisimulation", 30002), ("type-hierarchy", 2):
            self.run_command("summarize", "g.rci", "--method", method, "-o", "s.rcs")
            self.assertEqual(self.run_json("info", "s.rcs")["buckets"], 30001 + 3 + data_nodes)

    def test_exports_are_turtle(self):
        self.run_command("summarize", self.write("g.ttl", DEPARTMENT), "--method", "weak", "-o", "s.rcs")
        self.run_command("export", "s.rcs", "-o", "s.ttl")
        self.assertEqual(self.run_command("count", "s.ttl", "-e", PREFIX + "SELECT * { ?x :advises ?x ; a ?class }"), "2\n")
        self.run_command("export", "g.ttl", "--void", "-o", "v.ttl")
        query = PREFIX + """PREFIX v: <http://rdfs.org/ns/void#> ASK { [] a v:Dataset ; v:triples 15 ; v:classes 2 ; v:distinctSubjects 8 ;
            v:classPartition [ v:class :Professor ; v:entities 1 ] ;
            v:propertyPartition [ v:property :wrote ; v:triples 3 ; v:distinctObjects 2 ] }"""
        self.assertEqual(self.run_command("count", "v.ttl", "-e", query), "1\n")
        self.expect_failure(2, "takes no edge budget", "summarize", "g.ttl", "--method", "weak", "--edges", 5, "-o", "s.rcs")


class Rdfs(CommandTest):
    def test_saturation_is_the_fixpoint_of_the_rules(self):
        for seed in range(30):
            graph = random_triples(seed) | ({(name("p1"), RDFS % "subPropertyOf", [TYPE, SUBCLASS][seed % 2])} if seed > 20 else set())
            self.assertEqual(self.triples(self.write("g.nt", as_text(graph)), "--rdfs"), saturate(graph), seed)

    def test_the_ontology_may_be_a_file_of_its_own(self):
        self.run_command("index", self.write("g.ttl", DEPARTMENT + "_:b :takes [] ."), "-o", "g.rci")
        options = "g.rci", "--ontology", self.write("o.ttl", ONTOLOGY + "_:b :takes [] .")
        query = PREFIX + "SELECT * { ?s a :Student }"
        self.assertEqual(self.run_command("count", *options, "-e", query), "4\n")
        self.run_command("summarize", *options, "-o", "s.rcs")
        self.assertAlmostEqual(self.run_json("estimate", "s.rcs", "-e", query)["estimate"], 4, 3)


class Pictures(CommandTest):
    def draw(self, data, *options):
        self.run_command("draw", self.write("g.ttl", data), *options, "-o", "g.dot")
        return " ".join(re.sub(r"</?(t|b|f)[^>]*>", " ", (self.folder / "g.dot").read_text()).split())

    def test_leaves_and_types_are_inlined_with_their_counts(self):
        picture = self.draw(DEPARTMENT, "--method", "strong")
        self.assertEqual(len(re.findall(r"N\d \[label=< N", picture)), 3)
        self.assertIn("3 nodes, such as ex:c2 ex:describes 3 → 2", picture)
        self.assertIn("a ex:GradStudent 1 ex:wrote 2 → 1", picture)
        self.assertRegex(picture, r"N\d -> N\d \[label=< ex:takes \(2\) ex:teaches \(1\)")
        self.assertIn("Left out: smaller groups (2), the subjects of", self.draw(DEPARTMENT, "--method", "strong", "--boxes", 1))

    def test_rdfs_takes_the_shortcut_where_it_holds(self):
        picture = self.draw(DEPARTMENT + ONTOLOGY, "--method", "strong", "--rdfs")
        for part in "a ex:Course implied", "ex:knows (implied)", "only stated triples are counted":
            self.assertIn(part, picture)
        self.assertIn("ex:knows (1)", self.draw(DEPARTMENT + ONTOLOGY, "--method", "typed-strong", "--rdfs"))

    @unittest.skipUnless(shutil.which("dot"), "Graphviz is missing")
    def test_text_stays_text(self):
        data = PREFIXES + r':a a :Q5 ; <x:p?a&b> 1 . :Q5 rdfs:label "<script>\"&amp;\\N]\uFFFF"@en .'
        self.run_command("draw", self.write("g.ttl", data), "-o", "g.svg")
        texts = "".join(ElementTree.parse(self.folder / "g.svg").getroot().itertext())
        self.assertIn(r'ex:Q5 “<script>\"&amp;\\N]' + "\ufffd”", texts)
        self.assertIn("<x:p?a&b>", texts)
        self.run_command("draw", "g.ttl", "-o", "g.html")
        self.assertEqual((self.folder / "g.html").read_text().count("<script"), 1)
        self.run_command("draw", self.write("empty.nt", ""), "-o", "g.svg")
        self.expect_failure(2, "must end in .svg", "draw", "g.ttl", "-o", "g.png")


if __name__ == "__main__":
    main()
