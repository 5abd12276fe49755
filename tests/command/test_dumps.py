"""Dumps with the faults that published ones have, and files that are no RDF."""

import bz2
import struct
import subprocess

from harness import PREFIX, CommandTest, main

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"


def document(body):
    return f'<rdf:RDF xmlns:rdf="{RDF}" xmlns="x:" xml:base="x:/b">\n{body}\n</rdf:RDF>'


class Dumps(CommandTest):
    def refuses(self, name, content, message, *options):
        self.expect_failure(1, message, "summarize", self.write(name, content), "-o", "s.rcs", *options)
        self.assertFalse((self.folder / "s.rcs").exists())

    def test_what_engines_keep_is_kept(self):
        for written, canonical in [
            *((f"<x:a{c}b>", f"<x:a\\u{ord(c):04X}b>") for c in '|^"{}`'),
            (r'"a\uD83D\ude00|"', '"a😀|"'), (r"<x:\uD83D\uDE00>", "<x:😀>"), ('"1"^^<x:t|u>', r'"1"^^<x:t\u007Cu>'),
        ]:
            for name in "g.nt", "g.nq", "g.ttl", "g":
                text = f'<x:s> <x:p> "\\\\uD83D\\\\uDE00" .\n<x:s> <x:p> {written} . # <|\n'
                self.refuses(name, text, "--lenient")
                self.assertEqual({triple[2] for triple in self.triples(name, "--lenient")}, {canonical, r'"\\uD83D\\uDE00"'})
                self.assertEqual(self.stderr, "")
        self.assertEqual(len(self.triples(self.write("g.nt", '<x:s> <x:p> "\\uD83D" .\n<x:s> <x:p> <x:o> .'), "--lenient")), 1)

    def test_a_statement_goes_with_its_bad_subject(self):
        long_text = '"""one .\n' + "x" * 3000000 + '\ntwo"""'
        for subject in '"N/A"', "<a b>", "no:prefix", "'open", "12":
            for opening, closing in ("", ""), (":g {\n", "}"):
                text = f"{PREFIX}{opening}:a :p 1 .\n{subject} a :T ;\n  :p {long_text} ;\n\n  :q [ :r 2 ] . # done\n:b :p 1 .\n{closing}"
                self.assertEqual(len(self.triples(self.write("g.trig", text), "--lenient")), 2, text[:80])
                self.assertIn(f"skipped: 5; the first is line {3 + bool(opening)}", self.stderr)

    def test_odd_ids_in_rdfxml(self):
        repeated = document('<rdf:Description rdf:about="x:a"><p rdf:ID="n">1</p><q rdf:ID="n">1</q></rdf:Description>')
        self.refuses("g.rdf", repeated, "g.rdf:2: Duplicated rdf:ID value 'n'; --lenient")
        self.assertEqual(len(self.triples("g.rdf", "--lenient")), 7)
        names = [f"{i}{odd}" for i in range(3000) for odd in ("", "_a:b/c", "(é)&amp;")]
        note = 'says rdf:ID="1 2"'
        self.refuses("g.rdf", document("".join(f"<rdf:Description rdf:ID='{name}'><p>{note}</p></rdf:Description>" for name in names)), "--lenient")
        self.assertEqual(self.triples("g.rdf", "--lenient"), {(f"<x:/b#{name.replace('amp;', '')}>", "<x:p>", r'"says rdf:ID=\"1 2\""') for name in names})
        numbered = document('<rdf:Description rdf:nodeID="1"><p rdf:nodeID="1"/><p rdf:nodeID="2"/></rdf:Description>')
        self.assertEqual(sorted(s == o for s, _, o in self.triples(self.write("g.rdf", numbered), "--lenient")), [False, True])

    def test_other_formats_are_named(self):
        head = '<?xml version="1.0"?>\n<!DOCTYPE x [ <!ENTITY a "<b>"> ]>\n<!-- <rdf:RDF> -->\n'
        for content, message in [
            (head + "<Error><Code>NoSuchKey</Code></Error>", "error page: its root is <Error>"),
            (head + '<Listing xmlns="x:"><Name>a</Name></Listing>', "its root is <Listing>"),
            (head + '<TriX xmlns="http://www.w3.org/2004/03/trix/trix-1/"><graph/></TriX>', "this is TriX"),
            (head + f'<Ontology xmlns="http://www.w3.org/2002/07/owl#" xmlns:rdf="{RDF}"><Declaration><Class IRI="#A"/></Declaration></Ontology>', "this is OWL/XML"),
            (head + '<sparql xmlns="http://www.w3.org/2005/sparql-results#"/>', "SPARQL results"),
            ("# An ontology\nPrefix(:=<x:>)\nOntology(<x:o>)\n", "functional"),
            ("Prefix: owl: <x:>\nOntology: <x:o>\n", "Manchester"),
        ]:
            for options in [], ["--lenient"]:
                self.refuses("g.owl", content, message, *options)
        self.assertEqual(self.triples(self.write("g.owl", document(""))), set())
        self.assertEqual(len(self.triples(self.write("g.xml", '<Thing xmlns="x:"><p>a</p></Thing>'), "--syntax", "rdfxml")), 2)
        self.assertEqual(len(self.triples(self.write("g.ttl", "Prefix : <x:>\n:a :b :c ."))), 1)

    def test_a_file_of_only_bad_lines_is_an_error(self):
        self.refuses("g.nq", "@prefix e: <x:> .\ne:s e:p e:o e:g .\n", "g.nq:1: N-Triples and N-Quads have no prefixes", "--lenient")
        self.refuses("g.ttl", "name,age\nAda,36\n", "no line of the file could be read", "--lenient")

    def test_compressed_files_in_a_folder(self):
        self.write("dump/a.nt", "<x:a> <x:p> <x:o> .")
        self.write("dump/b.ttl.bzip2", bz2.compress(b"<x:b> <x:p> 1 ."))
        for i in range(16):
            packed = subprocess.run(["zstd", "-c"], input=f"<x:{i}> <x:p> <x:o> .".encode(), capture_output=True, check=True).stdout
            self.write(f"dump/{i}.nt.zst", struct.pack("<II", 0x184D2A50 + i, 3) + b"abc" + packed)
        self.assertEqual(len(self.triples("dump")), 18)


if __name__ == "__main__":
    main()
