"""RDF 1.2 and SPARQL 1.2: triple terms, reifiers and base directions."""

from harness import CommandTest, main

PREFIX = "PREFIX : <x:> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> "
REIFIES = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies>"
DATA = f"""
<x:a> <x:knows> <x:b> .
<x:b> <x:knows> <x:c> .
<x:r1> {REIFIES} <<( <x:a> <x:knows> <x:b> )>> .
<x:r1> <x:since> "1990" .
_:r2 {REIFIES} <<(<x:a><x:knows>	<x:b>)>> <x:g> . # the same term
_:r2 <x:since> "2001" <x:g> .
<x:r3> {REIFIES} <<( _:r2 <x:says> <<( <x:c> <x:name> "a >> \\" _:b <<"@AR--rtl )>> )>> .
<x:c> <x:name> "c"@ar--rtl .
<x:c> <x:name> "c"@ar .
"""
STAR = """
<x:a> <x:knows> <x:b> .
<< <x:a> <x:knows> <x:b> >> <x:since> "1990" .
<<<x:a> <x:knows> _:c>> <x:since> "1991" .
<x:d> <x:doubts> << << <x:a> <x:knows> <x:b> >> <x:since> "1990" >> .
"""


class TripleTerms(CommandTest):
    def check(self, data, cases):
        self.run_command("summarize", self.write("d.nq", data), "-o", "s.rcs")
        for query, count in cases:
            with self.subTest(query):
                query = PREFIX + (query if query.startswith("CONSTRUCT") else f"SELECT * {{ {query} }}")
                self.assertEqual(int(self.run_command("count", "d.nq", "-e", query)), count)
                self.assertEqual(self.run_json("estimate", "s.rcs", "-e", query, "--data", "d.nq")["estimate"], count)
                self.assertTrue(min(count, 1) <= self.run_json("estimate", "s.rcs", "-e", query)["estimate"] < 10)
                self.assertEqual(int(self.run_command("count", "d.nq", "-e", self.run_command("plan", "s.rcs", "-e", query, "--sparql"))), count)

    def test_reifiers(self):
        self.check(DATA, [
            ("?s ?p ?o", 9),
            ("?r rdf:reifies <<( :a :knows :b )>>", 2),
            ("?r rdf:reifies <<( ?s ?p ?o )>>", 3),
            ("?r rdf:reifies <<( ?s ?p ?s )>>", 0),
            ("<< ?s :knows ?o >> :since ?year", 2),
            ("<< ?s :knows ?o ~ :r1 >> :since ?year . ?o :knows ?next", 1),
            ("?s :knows ?o {| :since ?year |}", 2),
            (":a :knows ?o ~ ?r {| :since '2001' |}", 1),
            ("?s :knows ?o OPTIONAL { << ?s :knows ?o >> :since ?year }", 3),
            ("<< ?r :says <<( :c ?p ?name )>> >> . ?r :since ?year FILTER(LANGDIR(?name) = 'rtl' && STRLEN(?name) = 13)", 1),
            ("GRAPH ?g { << ?s :knows ?o >> :since ?year }", 1),
            ("VALUES ?t { <<( :a :knows :b )>> :a } ?r rdf:reifies ?t", 2),
            ("?s :knows ?o BIND(<<( ?s :knows ?o )>> AS ?t) ?r rdf:reifies ?t", 2),
            ("?r ?p ?t FILTER(isTRIPLE(?t) && SUBJECT(?t) = :a && PREDICATE(?t) = :knows && OBJECT(?t) = :b)", 2),
            ("?r ?p ?t FILTER isIRI(?t)", 2),
            ("FILTER(TRIPLE(:a, :b, 1) = TRIPLE(:a, :b, 1.0) && !sameTerm(TRIPLE(:a, :b, 1), TRIPLE(:a, :b, 1.0)))", 1),
            ("BIND(TRIPLE(1, :b, :c) AS ?t) FILTER(!!BOUND(?t))", 0),
            ("CONSTRUCT { :x :y <<( ?s ?p :z )>> } { ?s :name ?o ; ?p [] }", 1),
            ("CONSTRUCT { ?s :y ?o {| :z 1 |} } { ?s :knows ?o }", 6),
        ])

    def test_directions(self):
        self.check(DATA, [
            (":c :name ?o FILTER(LANG(?o) = 'ar')", 2),
            (":c :name 'c'@AR--rtl", 1),
            (":c :name ?o FILTER(hasLANG(?o) && hasLANGDIR(?o) && DATATYPE(?o) = rdf:dirLangString)", 1),
            (":c :name ?o FILTER(?o = STRLANGDIR('c', 'ar', 'rtl') && LANGDIR(UCASE(?o)) = 'rtl')", 1),
        ])

    def test_the_older_spelling(self):
        self.check(STAR, [
            ("?s ?p ?o", 4),
            ("<< :a :knows ?o >> :since ?year", 2),
            ("?s :knows ?o {| :since ?year |}", 1),
            ("<<( :a :knows :b )>> :since ?year", 1),
            ("?who :doubts << << ?s ?p ?o >> :since ?year >>", 1),
        ])

    def test_a_blank_node_inside_belongs_to_its_file(self):
        self.run_command("index", self.write("d.nq", DATA), "-o", "d.rci")
        self.assertEqual(self.triples("d.rci", "d.rci"), self.triples("d.nq", "d.nq"))

    def test_faults_are_named(self):
        for line, cause in [
            ("<x:s> <x:p> <<( <x:a> <x:b> <x:c> .", "is not closed"),
            ("<x:s> <x:p> <<( <x:a> <x:b> <x:c> >> .", "ends with )>>"),
            ("<x:s> <<( <x:a> <x:b> <x:c> )>> <x:o> .", "cannot stand here"),
            ('<x:s> <x:p> "a"^^<<( <x:a> <x:b> <x:c> )>> .', "cannot stand here"),
            ('<x:s> <x:p> "a"@en--up .', "--ltr or --rtl"),
            ("<x:s> <x:p> " + "<<( <x:a> <x:b> " * 500, "nest more than"),
        ]:
            self.expect_failure(1, cause, "count", self.write("d.nt", f"<x:s> <x:p> <x:o> .\n{line}\n"), "-e", "ASK {}")
            self.assertIn("d.nt:2", self.stderr)
            self.assertEqual(self.run_command("count", "d.nt", "--lenient", "-e", "SELECT * { ?s ?p ?o }"), "1\n")

    def test_turtle_is_refused_whole(self):
        for text in ":c :p :d {| :since 2001 |} .", "<< :a :p :b >> :q 1 .", ":a :p :b ~ :r .", 'VERSION "1.2"':
            self.expect_failure(1, "d.ttl:3:", "count", self.write("d.ttl", f"PREFIX : <x:>\n:a :p '<< ~ {{|' .\n{text}\n"), "--lenient", "-e", "ASK {}")
            self.assertIn("RDF 1.2", self.stderr)

    def test_less_than_an_iri_is_no_quote(self):
        self.assertEqual(self.run_command("count", self.write("d.nq", DATA), "-e", "ASK { FILTER(1<<http://www.w3.org/2001/XMLSchema#int>(2)) }"), "1\n")


if __name__ == "__main__":
    main()
