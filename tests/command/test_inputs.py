"""Data, queries and tables as people really have them."""

import csv
import gzip
import io
import os
import tarfile

from harness import PREFIX, CommandTest, main

LINES = '<x:a> <x:p> "é😀"@en .\n<x:a> <x:q> <x:b> .\n'
TRIPLES = {("<x:a>", "<x:p>", '"é😀"@en'), ("<x:a>", "<x:q>", "<x:b>")}
XML = """<?xml version="1.0" encoding="UTF-8"?>{}
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:x="x:">
<rdf:Description rdf:about="x:a"><x:p xml:lang="EN">{}</x:p><x:q rdf:resource="x:b"/></rdf:Description>
</rdf:RDF>
"""
DOCUMENT = XML.format("", "é😀")
QUERY = 'SELECT * {\n?s <x:p> "é😀"@en ; ?p ?o, ?o }\n'


def forms(text):
    yield from (text.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"))
    yield ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16-be")
    yield from (form.encode() for form in (text.replace("\n", "\r\n"), text.replace("\n", "\r"), text.rstrip()))


def numbered(*numbers):
    return {(f"<x:{number}>", "<x:p>", "<x:o>") for number in numbers}


class Data(CommandTest):
    def test_encodings_and_line_ends(self):
        for name, text in ("g.nt", LINES), ("g.ttl", "# é\n" + LINES), ("g.rdf", DOCUMENT):
            for content in forms(text):
                self.assertEqual(self.triples(self.write(name, content)), TRIPLES, content)
                self.assertEqual(self.triples("-", stdin=gzip.compress(content)), TRIPLES, content)
        long = "".join(f'<x:{i}> <x:p> "😀😀😀" .\n' for i in range(30000))
        self.assertEqual(self.triples(self.write("g.nt", long.encode("utf-16"))), self.triples(self.write("h.nt", long)))
        self.expect_failure(1, "g.nt:2: the text is not valid UTF-16", "index", self.write("g.nt", LINES.encode("utf-16")[:-1]), "-o", "x")

    def test_content_tells_more_than_a_name(self):
        self.assertEqual(self.triples(self.write("g.owl", "@prefix : <x:> .\n" + LINES)), TRIPLES)
        self.assertEqual(self.triples(self.write("g.ttl", DOCUMENT.split("\n", 1)[1])), TRIPLES)
        archive = io.BytesIO()
        with tarfile.open(fileobj=archive, mode="w:gz") as writer:
            writer.add(self.folder / "g.owl", "g.owl")
        for content, cause in ('{ "@id": 1 }', "JSON"), ("<!DOCTYPE html>", "a web page"), (archive.getvalue(), "an archive"):
            self.expect_failure(1, f"g.nt: this is {cause}", "index", self.write("g.nt", content), "-o", "x")

    def test_xml_reads_nothing_else(self):
        self.assertEqual(self.triples(self.write("g.rdf", XML.format('<!DOCTYPE r [<!ENTITY e "é😀">]>', "&e;"))), TRIPLES)
        self.write("other.txt", "private")
        laughs = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(10))
        for text in [
            XML.format(f'<!DOCTYPE r [<!ENTITY e SYSTEM "{self.folder}/other.txt">]>', "&e;"),
            XML.format(f"<!DOCTYPE r [{laughs}]>", "&e10;"),
            DOCUMENT[:-12],
            DOCUMENT.replace("</x:p>", "</x:r>"),
        ]:
            self.expect_failure(1, "g.rdf:", "index", self.write("g.rdf", text), "-o", "x")

    def test_a_folder(self):
        self.write("d/1.nt", "<x:1> <x:p> <x:o> .")
        self.write("d/inner/2.ttl.gz", gzip.compress(b"<x:2> <x:p> <x:o> ."))
        self.write("d/.hidden/3.nt", "<x:3> <x:p> <x:o> .")
        self.write("d/README", "Some data.")
        os.symlink("..", self.folder / "d/inner/loop")
        self.assertEqual(self.triples("d"), numbered(1, 2))
        self.assertIn("left out: 1, first d/README", self.stderr)
        self.write("parts/part-00000", "<x:1> <x:p> <x:o> .")
        self.write("parts/_SUCCESS", "")
        self.assertEqual(self.triples("parts"), numbered(1))
        (self.folder / "none").mkdir()
        self.expect_failure(1, "none: the folder has no files", "index", "none", "-o", "x")

    def test_a_bad_line_goes_alone(self):
        for bad in ["<x:2> <x:p> <x:o>", "<x:2>", "<x:2> <x:p>", '<x:2> <x:p> "open .', "<x:2> <x:p> <a b> .", "words",
                    '<x:2> <x:p> "a"junk .', '<x:2> <x:p> "\udce9" .', "<x:2> <x:p> <x:o> . <x:2>"]:
            content = f"<x:1> <x:p> <x:o> .\n{bad}\n<x:3> <x:p> <x:o> .\n\n{bad}".encode(errors="surrogateescape")
            for name in "g.nt", "g.nq", "g.ttl", "g":
                self.assertEqual(self.triples(self.write(name, content), "--lenient"), numbered(1, 3), (name, bad))
                self.assertIn(f"{name}: bad lines skipped: 2; the first is line 2: ", self.stderr)
                self.expect_failure(1, f"{name}:" + ("2:" if ".n" in name else ""), "index", name, "-o", "x")

    def test_bad_lines_within_turtle(self):
        text = PREFIX + """:g {
          :a :p [] ;
             :bad <a b> ;
             :q 1, # first
                'open,
                2 ;
             no:prefix 3 .
          :b :p [] .
          :c :p [], <a b> .
          :d :p [] }"""
        triples = self.triples(self.write("g.trig", text), "--lenient")
        self.assertEqual((len(triples), len({triple[2] for triple in triples})), (5, 5))
        self.assertIn("skipped: 4; the first is line 4", self.stderr)
        text = PREFIX + "<a b> { :a :p 1 ;\n :q 2 . }"
        self.expect_failure(1, "others depend on it", "index", self.write("g.trig", text), "--lenient", "-o", "x")

    def test_a_term_has_a_limit(self):
        content = gzip.compress(b'\n<x:s> <x:p> "' + b"a" * 2**26 + b'" .', 1)
        self.expect_failure(1, "g.nt.gz:2: a term has at most 64 MiB", "index", self.write("g.nt.gz", content), "-o", "x")


class Tables(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_command("summarize", self.write("g.nt", LINES), "-o", "s.rcs")

    def rows(self, content):
        return [[row[key] for key in ("id", "count", "estimate")] for row in self.run_json("eval", "s.rcs", self.write("w.csv", content))["queries"]]

    def test_queries_and_bucket_maps_in_any_encoding(self):
        for content in forms(QUERY):
            self.assertEqual(self.run_command("count", "g.nt", self.write("q.rq", content)), "2\n")
        sheet = 'Term,Bucket\n"<x:a>",1\n"""é😀""@en",2\n<x:b>,2\n<x:p>,3\n<x:q>,3\n'
        for content in [*forms('<x:a>\t1\n"é😀"@en\t2\n<x:b>\t2\n<x:p>\t3\n<x:q>\t3\n'), sheet]:
            self.run_command("summarize", "g.nt", "--buckets", self.write("b.tsv", content), "-o", "b.rcs")
            self.assertEqual(self.run_json("info", "b.rcs")["buckets"], 3)

    def test_workloads_from_spreadsheets(self):
        for separator in "\t,;":
            for quoting in csv.QUOTE_MINIMAL, csv.QUOTE_ALL:
                text = io.StringIO()
                table = [["My queries"], [], ["Query", "note", " COUNT", "Id", ""], [QUERY, "a,b", "1,234", "q;1", ""], [""] * 5]
                csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="\n").writerows(table)
                for content in forms(text.getvalue()):
                    self.assertEqual(self.rows(content), [["q;1", 1234, 2]], content)
        self.assertEqual(self.rows('id,count,query\nq,2,SELECT * { ?s <x:p> "é😀"@EN, ?o, ?o }'), [["q", 2, 1]])
        self.expect_failure(1, "w.csv:2: a quoted cell is not closed", "eval", "s.rcs", self.write("w.csv", 'query\n"ASK {}\n'))

    def test_counts_as_spreadsheets_write_them(self):
        for cell, count in ("12.0", 12), ("1.234.567", 1234567), ("12 000", 12000), ("5,000", 5000), ("1.25E+22", 125 * 10**20):
            self.assertEqual(self.rows(f"count\tquery\n{cell}\tASK {{}}")[0][1], count)
        self.assertIn("may have rounded", self.stderr)
        for cell in "5.000", "1.5", "-1", "1e999999", "12,34":
            self.expect_failure(1, f'w.csv:2: the count "{cell}"', "eval", "s.rcs", self.write("w.csv", f"count\tquery\n{cell}\tASK {{}}"))


if __name__ == "__main__":
    main()
