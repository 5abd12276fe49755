"""The W3C's evaluation tests of SPARQL 1.0 and 1.1, on `count`."""

import json
import re
import subprocess
import unittest
from collections import Counter, defaultdict
from xml.etree import ElementTree

from harness import SHARED, CommandTest, main

ARCHIVE = SHARED / "sets/w3c-evaluation.tar.zst"
XSD = "http://www.w3.org/2001/XMLSchema#"
RESULTS = "{http://www.w3.org/2005/sparql-results#}"


def literal(text, language=None, datatype=None):
    return json.dumps(text, ensure_ascii=False) + (f"@{language}" if language else f"^^<{datatype}>" if datatype else "")


def rows_of_xml(path):
    def term(node):
        if node.tag != RESULTS + "literal":
            return f"<{node.text}>" if node.tag == RESULTS + "uri" else "_:"
        return literal(node.text or "", node.get("{http://www.w3.org/XML/1998/namespace}lang"), node.get("datatype"))

    root = ElementTree.parse(path).getroot()
    if root.find(RESULTS + "boolean") is not None:
        return [{}] * (root.find(RESULTS + "boolean").text.strip() == "true")
    return [{cell.get("name"): term(cell[0]) for cell in row} for row in root.iter(RESULTS + "result")]


def rows_of_json(path):
    def term(node):
        if "literal" not in node["type"]:
            return f"<{node['value']}>" if node["type"] == "uri" else "_:"
        return literal(node["value"], node.get("xml:lang"), node.get("datatype"))

    document = json.loads(path.read_text())
    if "boolean" in document:
        return [{}] * document["boolean"]
    return [{name: term(cell) for name, cell in row.items()} for row in document["results"]["bindings"]]


def describe(triples):
    nodes = defaultdict(lambda: defaultdict(list))
    for subject, predicate, value in sorted(triples):
        nodes[subject][predicate.split("#")[-1][:-1]].append(value)
    return nodes


def rows_of_graph(triples):
    nodes = describe(triples)
    for node in list(nodes.values()):
        if any(kind.endswith("#ResultSet>") for kind in node["type"]):
            return [{}] * sum("true" in answer for answer in node["boolean"]) + [
                {nodes[cell]["variable"][0].strip('"'): nodes[cell]["value"][0] for cell in nodes[row]["binding"]}
                for row in node["solution"]
            ]
    return [{}] * len(triples)


def has_value(name, term):
    """The standard does not say how a computed number is written."""
    if term is None or term.startswith("_:"):
        return f"isBlank(?{name})" if term else f"!BOUND(?{name})"
    if re.search(r"#(integer|decimal|float|double)>$", term):
        return f"(sameTerm(?{name}, {term}) || DATATYPE(?{name}) = DATATYPE({term}) && ?{name} = {term})"
    return f"sameTerm(?{name}, {term})"


@unittest.skipUnless(ARCHIVE.exists(), "the reference data (RDFCARD_SHARED) is missing")
class Evaluation(CommandTest):
    def entries(self):
        """Gives each test's query, data, named graphs and result."""
        subprocess.run(["tar", "--zstd", "-xf", ARCHIVE], cwd=self.folder, check=True)
        for manifest in sorted(self.folder.glob("w3c-tests/sparql/sparql1[01]/*/manifest.ttl")):
            nodes = describe(self.triples(manifest, "--base", "x:/"))

            def files(node, name):
                return [manifest.parent / iri[len("<x:/") : -1] for iri in node[name]]

            listed = {entry for node in list(nodes.values()) for entry in node["first"]}
            for node in [nodes[name] for name in sorted(listed)]:
                if any(kind.endswith("#QueryEvaluationTest>") for kind in node["type"]):
                    action = nodes[node["action"][0]]
                    yield files(action, "query")[0], files(action, "data"), files(action, "graphData"), files(node, "result")[0]

    def expected_rows(self, path):
        if path.suffix == ".tsv":
            return [{}] * (len(path.read_text().splitlines()) - 1)
        if path.suffix in (".srx", ".srj"):
            rows = rows_of_xml(path) if path.suffix == ".srx" else rows_of_json(path)
            return [{name: re.sub(r"^<(?=[^:]*$)", "<" + self.base, term) for name, term in row.items()} for row in rows]
        return rows_of_graph(self.triples(path, "--base", self.base))

    def count(self, data, query):
        return self.run_command("count", *data, self.write("q.rq", f"BASE <{self.base}> {query}"), status=None)

    def check_values(self, data, query, rows):
        names = sorted({name for row in rows for name in row})
        start = re.search(r"^[^#\n]*?\b(SELECT)\b", query, re.I | re.M).start(1)
        tests = [" && ".join(has_value(name, row.get(name)) for name in names) for row in rows]
        matching = f"{query[:start]} SELECT * {{ {{ {query[start:]}\n}} FILTER({' || '.join(tests)}) }}"
        self.assertEqual(self.count(data, matching), f"{len(rows)}\n", matching + self.stderr)

    def test_no_count_or_value_is_wrong(self):
        outcomes = Counter()
        for path, data, named, result in self.entries():
            with self.subTest(f"{path.parent.name}/{result.name}"):
                self.base = path.parent.as_uri() + "/"
                query, rows = path.read_text(), self.expected_rows(result)
                named += [path.parent / name for name in re.findall(r"FROM\s+(?:NAMED\s+)?<(.*?)>", query)]
                data = [*data, self.write("empty.nt", ""), "--default-graph", "unnamed"]
                data += [f"--graph={file}" for file in dict.fromkeys(named)]
                count = self.count(data, query)
                if self.status:
                    self.assertIn("cannot count exactly with SERVICE", self.stderr)
                    outcomes["refused"] += 1
                    continue
                if "REDUCED" in self.stderr:
                    self.assertGreaterEqual(int(count), len(rows))
                else:
                    self.assertEqual(int(count), len(rows))
                if any(rows) and "choice" not in self.stderr and "FROM" not in query:
                    self.check_values(data, query, rows)
                outcomes["right"] += 1
        print(dict(outcomes))
        self.assertGreater(outcomes["right"], 500)


if __name__ == "__main__":
    main()
