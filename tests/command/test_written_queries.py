"""What people ask of a graph: text, hierarchies, variable predicates, rare classes and groups."""

import random

from harness import PREFIX, SHARED, CommandTest, main, needs_shared

HEAD = PREFIX + "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX wikibase: <http://wikiba.se/ontology#>\n"
WORDS = "oak ash elm fir yew birch alder hazel larch maple".split()


def garden():
    """Plants in a tree of taxa, beds that rare tools belong to, and notes in several languages."""
    chance = random.Random(4)
    lines = [f":taxon{i} :under :taxon{(i - 1) // 3} ." for i in range(1, 1100)]
    for i in range(12000):
        day = f"{1950 + i % 70}-{1 + i // 70 % 12:02}-{1 + i // 840 % 28:02}"
        lines.append(
            f":plant{i} :taxon :taxon{chance.randrange(400, 1100)} ; :name '{chance.choice(WORDS)} tree {i}'@en ; :bed :bed{i // 20} ;"
            f" :keeper :keeper{i // 20} ; :sown '{day}'^^xsd:date ; :height {i} ; a :Kind{chance.randrange(600)} ; :near :plant{chance.randrange(12000)} ."
        )
    for i in range(30):
        lines.append(f":spade{i} a :Spade ; :bed :shed ; :weight {i} ; :near :plant{i} ; :name 'spade'@en, " + ", ".join(f"'s{i}'@x{c}" for c in "abcdefghi") + " .")
    lines.append(":weight :unit :gram ; :note 'paino'@fi, 'massa'@fi . :plant5 :name 'old weeping willow'@en .")
    return HEAD + "\n".join(lines)


class Garden(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_command("index", self.write("g.ttl", garden()), "-o", "g.rci")
        self.run_command("summarize", "g.rci", "--edges", 3000, "-o", "s.rcs")

    def estimate(self, query, *options, summary="s.rcs"):
        return self.run_json("estimate", summary, "-e", HEAD + query, *options)

    def check(self, query, count, factor):
        """The refined estimate is within the factor, and the sampled one within a quarter."""
        self.assertEqual(int(self.run_command("count", "g.rci", "-e", HEAD + query)), count, query)
        for options, allowed in ([], factor), (["--data", "g.rci"], 1.25):
            estimate = self.estimate(query, *options)["estimate"]
            self.assertLessEqual(max(estimate / count, count / estimate), allowed, f"{query} {options}: {estimate}")

    def test_text(self):
        lines = garden().splitlines()
        oaks = sum("'oak " in line for line in lines)
        self.check("SELECT * { ?p :name ?n FILTER STRSTARTS(?n, 'oak') }", oaks, 1.3)
        self.check("SELECT * { ?p :name ?n FILTER(!REGEX(UCASE(?n), '^OAK')) }", 12301 - oaks, 1.1)
        self.check("SELECT * { ?p :near ?q FILTER CONTAINS(STR(?p), 'plant1') }", 3111, 1.3)
        self.check("SELECT * { ?p :name ?n FILTER(STR(?n) = 'spade') }", 30, 1.5)
        self.check("SELECT * { ?p :bed ?b FILTER(STR(?b) IN ('http://example.org/bed7', 'bed8')) }", 20, 1.5)
        self.check("SELECT * { :plant7 ?p ?o FILTER STRENDS(STR(?p), 'r') }", 2, 1.5)

    def test_text_that_the_sample_lacks(self):
        for word, count in ("willow", 1), ("baobab", 0):
            query = f"SELECT * {{ ?p :name ?n ; :bed ?b FILTER CONTAINS(?n, '{word}') }}"
            refined = self.estimate(query)
            self.assertEqual(refined["guessed"], ["a value that is rare in the summary's samples"])
            self.assertTrue(refined["low"] <= count <= refined["high"] and refined["estimate"] < 30, refined)
            sampled = self.estimate(query, "--data", "g.rci")
            self.assertEqual((sampled["estimate"], sampled["counted"]), (count, True))
            self.assertLess(self.estimate(query, "--data", "g.rci", "--work-limit", 1000000)["estimate"], 40)
        self.check("SELECT * { ?s a :Spade FILTER NOT EXISTS { ?p :name ?n FILTER CONTAINS(?n, 'baobab') } }", 30, 1000)

    def test_no_text_keeps_text_out_also_through_an_update(self):
        self.run_command("summarize", "g.rci", "--no-text", "-o", "bare.rcs")
        self.run_command("update", "bare.rcs", "--data", "g.rci", "--add", self.write("more.ttl", HEAD + ":a :name 'oak tree' ."), "-o", "later.rcs")
        for name, has_text in ("s.rcs", True), ("bare.rcs", False), ("later.rcs", False):
            content = (self.folder / name).read_bytes()
            self.assertEqual((self.run_json("info", name)["has_text"], b" tree " in content, b"plant1" in content), (has_text,) * 3, name)
        self.assertEqual(self.estimate("SELECT * { ?p :name ?n FILTER CONTAINS(?n, 'oak') }", summary="bare.rcs")["guessed"], ["CONTAINS"])

    def test_languages_and_ranges(self):
        self.check("SELECT * { ?s a :Spade ; :name ?n FILTER(LANG(?n) = 'en') }", 30, 1.5)
        self.check("SELECT * { ?p :height ?h FILTER(?h > 5000 && ?h <= 5007) }", 7, 1.5)
        self.check("SELECT * { ?p :height ?h FILTER(?h = 77.0) }", 1, 1.5)
        self.check("SELECT * { ?p :sown ?d FILTER(YEAR(?d) = 1969) }", 172, 1.5)
        self.check("SELECT * { ?p :sown ?d FILTER(MONTH(?d) = 3) }", 1050, 1.5)

    def test_a_rare_language_is_not_lost(self):
        self.check("SELECT * { ?s ?p ?o FILTER(LANG(?o) = 'fi') }", 2, 1.5)
        self.check("SELECT DISTINCT (LANG(?n) AS ?tag) { ?s :name ?n }", 10, 1.5)

    def test_many_rare_filters_prove_nothing(self):
        filters = "".join(f"?p :name ?n{i} FILTER(LANG(?n{i}) = 'fi')" for i in range(60))
        self.assertFalse(self.estimate(f"SELECT * {{ {filters} }}")["proved_empty"])

    def test_a_rare_class(self):
        self.check("SELECT * { ?s a :Spade ; :bed :shed }", 30, 1.5)
        self.check("SELECT * { ?s a :Spade ; :weight ?w ; :near ?p }", 30, 1.5)

    def test_hierarchies(self):
        self.check("SELECT * { ?p :taxon/:under* :taxon0 }", 12000, 1.3)
        self.check("SELECT * { ?t :under+ :taxon1 }", 370, 1.3)
        self.check("SELECT * { ?t :under+ :taxon13 }", 46, 1.3)
        self.check("SELECT * { ?t :under+ ?u }", 6064, 1.3)
        self.check("SELECT * { :taxon1000 :under* ?u }", 7, 2.5)
        for paths in "?t :under* ?u . :taxon1000 :under* ?t", ":taxon1000 :under* ?t . ?t :under* ?u":
            self.check("SELECT * { " + paths + " }", 28, 3)
        self.check("SELECT * { :plant1 :taxon ?t . ?t :under? ?u . ?v :under ?u }", 3, 3)

    def test_variable_predicates(self):
        self.check("SELECT * { ?p :unit :gram . ?s ?p ?o FILTER(!isBlank(?s)) }", 30, 1.2)
        self.check("SELECT * { :plant9 ?p ?o . ?s ?p ?o FILTER(?p = :bed || ?p = :keeper) }", 40, 2)
        self.check("SELECT * { ?s a :Spade ; ?p ?o FILTER isLiteral(?o) }", 330, 1.5)
        self.assertTrue(self.estimate("SELECT * { ?p :under ?t . ?s ?p ?o }")["proved_empty"])
        result = self.estimate("SELECT * { ?s ?p ?o }", "--data", "g.rci")
        self.assertEqual((result["estimate"], result["counted"]), (self.run_json("info", "s.rcs")["triples"], True))

    def test_keys_and_groups(self):
        self.check("SELECT DISTINCT ?w { ?p :name ?n BIND(STRBEFORE(?n, ' tree') AS ?w) }", 11, 1.3)
        self.check("SELECT DISTINCT ?p { { ?p :sown ?a } UNION { ?p :height ?b } }", 12000, 1.1)
        self.check("SELECT DISTINCT ?p { { ?p :sown ?a } UNION { ?p :under ?b } }", 13099, 1.1)
        self.check("SELECT DISTINCT ?k { ?p :bed :bed7 ; :keeper ?k }", 1, 4)
        self.check("SELECT * { { SELECT (MAX(?h) AS ?top) { ?q :height ?h } } ?p :height ?h FILTER(?h = ?top) }", 1, 1.5)
        self.check("SELECT ?b { ?p :bed ?b ; :height ?h } GROUP BY ?b HAVING(MAX(?h) > 100)", 595, 1.2)

    def test_patterns_after_a_barrier_are_judged_with_those_before(self):
        for barrier, rest, count in [
            ("OPTIONAL { ?s :weight ?w } FILTER(BOUND(?w))", "?s :bed :shed", 30),
            ("MINUS { ?s :height ?h }", "?s :bed ?b . ?t :bed ?b ; :weight 3", 30),
            ("BIND(STR(?n) AS ?text) OPTIONAL { ?s :sown ?d }", "?s a :Spade", 30),
        ]:
            query = f"SELECT * {{ ?s :near ?n . {barrier} {rest} }}"
            self.check(query, count, 1.5)
            self.assertLess(self.estimate(query)["at_most"], 1000)
            self.assertTrue(self.estimate(query, "--data", "g.rci")["counted"])

    def test_labels_are_a_function_of_their_terms(self):
        for options in [], ["--data", "g.rci"]:
            result = self.estimate("SELECT DISTINCT ?bLabel { ?p :bed ?b SERVICE wikibase:label { [] wikibase:language 'en' } }", *options)
            self.assertAlmostEqual(result["estimate"] / 601, 1, delta=0.2)
            self.assertIn("SERVICE", result["guessed"])

    def test_a_sampled_optional_is_not_too_large(self):
        query = "SELECT * { ?p :height ?h OPTIONAL { ?p :bed/^:bed ?q . ?q :height ?g FILTER(?g = 20 * FLOOR(?h / 20) || ?g = ?h) } }"
        estimates = [self.estimate(query, "--data", "g.rci", "--seed", seed)["estimate"] for seed in range(8)]
        self.assertAlmostEqual(sum(estimates) / 8 / 23400, 1, delta=0.08)


@needs_shared
class PeoplesQueries(CommandTest):
    def test_accuracy(self):
        folder = SHARED / "sets" / "lake"
        self.run_command("index", folder / "data.nt.zst", "-o", "g.rci")
        self.run_command("summarize", "g.rci", "-o", "s.rcs")
        info = self.run_json("info", "s.rcs")
        self.assertLessEqual(info["bytes"], 2**20 + 8 * info["terms"])
        for workload in "where.tsv", "workload.tsv":
            for data, p95 in ((), 6), (("--data", "g.rci"), 1.1):
                report = self.run_json("eval", "s.rcs", folder / workload, *data)
                self.assertLess(report["all"]["p95"], p95)
                self.assertLess(report["all"]["max"], 1000)
                self.assertTrue(all(row["estimate"] or not row["count"] for row in report["queries"]))


if __name__ == "__main__":
    main()
