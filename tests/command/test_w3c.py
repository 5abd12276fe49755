"""The W3C's test suites for RDF 1.1 and 1.2, and for the syntax of SPARQL."""

import subprocess
import unittest
from collections import defaultdict

from harness import SHARED, CommandTest, main, needs_shared

# Faults of the parsing libraries, which docs/input.md lists.
KNOWN_FAILURES = {"rdfms-xmllang/test006.rdf"}

# What RDF 1.2 and SPARQL 1.2 forbid, but stores export or SPARQL 1.1 allows.
STILL_READ = {
    *(f"{kind}12-bad-{name}" for kind in ("ntriples", "nquads") for name in ("reified-syntax-1", "reified-syntax-2", "reified-syntax-3", "syntax-09")),
    *(f"ntriples-langdir-bad-{number}" for number in (3, 4, 5)),
}
STILL_PARSED = {"codepoint-esc-03-bad"}


def without_labels(triples):
    """Names each blank node after its surroundings."""
    colours = {term: 0 for triple in triples for term in triple if term.startswith("_:")}

    def paint(triple):
        return tuple(str(colours.get(term, term)) for term in triple)

    for _ in range(8):
        colours = {
            node: hash(tuple(sorted((triple.index(node), paint(triple)) for triple in triples if node in triple)))
            for node in colours
        }
    return len(colours), sorted(map(paint, triples))


class Suite(CommandTest):
    def unpack(self, archive):
        subprocess.run(["tar", "--zstd", "-xf", SHARED / archive], cwd=self.folder, check=True)

    def entries(self, pattern):
        """Gives each test's kind, base IRI, input and result."""
        for manifest in sorted(self.folder.glob(f"w3c-tests/{pattern}/manifest.ttl")):
            nodes = defaultdict(dict)
            for subject, predicate, value in self.triples(manifest, "--base", "x:/"):
                nodes[subject][predicate.split("#")[-1][:-1]] = value.strip("<>").removeprefix("x:/")
            base = next((node["assumedTestBase"] for node in nodes.values() if "assumedTestBase" in node), "x:/")
            listed = {node["first"] for node in nodes.values() if "first" in node}
            for name, node in sorted(nodes.items()):
                if name.strip("<>").removeprefix("x:/") in listed and "action" in node:
                    action = node["action"]
                    yield node["type"], base + action, manifest.parent / action, manifest.parent / node.get("result", "")


@unittest.skipUnless((SHARED / "sets/w3c-evaluation.tar.zst").exists(), "the reference data (RDFCARD_SHARED) is missing")
class Version12(Suite):
    def setUp(self):
        super().setUp()
        self.unpack("sets/w3c-evaluation.tar.zst")

    def test_lines(self):
        failures = set()
        entries = list(self.entries("rdf/rdf12/rdf-n-*/*"))
        self.assertGreater(len(entries), 130)
        for kind, _, action, result in entries:
            self.run_command("index", action, "-o", "g.rci", status=None)
            passes = self.status == (1 if "Negative" in kind else 0)
            if passes and result.is_file():
                self.run_command("index", result, "-o", "canonical.rci")
                passes = (self.folder / "g.rci").read_bytes() == (self.folder / "canonical.rci").read_bytes()
            if not passes:
                failures.add(action.stem)
        self.assertEqual(failures, STILL_READ)

    def test_turtle_is_read_right_or_refused_by_name(self):
        entries = list(self.entries("rdf/rdf12/rdf-t*/eval"))
        self.assertGreater(len(entries), 50)
        for _, base, action, _ in entries:
            self.expect_failure(1, "RDF 1.2", "count", action, "--lenient", "--base", base, "-e", "ASK {}")

    def test_query_syntax(self):
        self.run_command("summarize", self.write("g.nt", "<x:s> <x:p> <x:o> ."), "-o", "s.rcs")
        entries = [entry for entry in self.entries("sparql/sparql12/*") if "Syntax" in entry[0] and entry[2].suffix == ".rq"]
        self.assertGreater(len(entries), 170)
        failures = set()
        for kind, _, action, _ in entries:
            self.run_command("plan", "s.rcs", action, status=None)
            if self.status != (1 if "Negative" in kind else 0):
                failures.add(action.stem)
        self.assertEqual(failures, STILL_PARSED)


@needs_shared
class W3C(Suite):
    def setUp(self):
        super().setUp()
        self.unpack("data/w3c-tests.tar.zst")

    def test_data(self):
        failures = set()
        entries = list(self.entries("rdf/rdf11/*"))
        self.assertGreater(len(entries), 950)
        for kind, base, action, result in entries:
            self.run_command("count", action, "--base", base, "-e", "ASK {}", status=None)
            passes = self.status == (1 if "Negative" in kind else 0)
            if passes and result.is_file() and "Negative" not in kind:
                passes = without_labels(self.triples(action, "--base", base)) == without_labels(self.triples(result))
            if not passes:
                failures.add(f"{action.parent.name}/{action.name}")
        self.assertEqual(failures, KNOWN_FAILURES)

    def test_query_syntax(self):
        self.run_command("summarize", self.write("g.nt", "<x:s> <x:p> <x:o> ."), "-o", "s.rcs")
        entries = list(self.entries("sparql/*/syntax-*"))
        self.assertGreater(len(entries), 290)
        for kind, _, action, _ in entries:
            self.run_command("plan", "s.rcs", action, status=1 if "Negative" in kind else 0)
            if "Negative" in kind:
                self.assertRegex(self.stderr, r"\.rq:\d+:\d+: .*\n.*\n *\^\n")

    def test_query_results(self):
        folders = list(self.folder.glob("w3c-tests/sparql/sparql10/[bt]*/manifest.ttl"))
        self.assertEqual(len(folders), 2)
        for manifest in folders:
            triples = self.triples(manifest, "--base", "x:/")
            nodes = defaultdict(dict)
            for subject, predicate, value in triples:
                nodes[subject][predicate.split("#")[-1][:-1]] = value.strip("<>").removeprefix("x:/")
            for node in [node for node in nodes.values() if "action" in node]:
                files = [manifest.parent / nodes[node["action"]][part] for part in ("data", "query")]
                result = (manifest.parent / node["result"]).read_text()
                self.assertEqual(int(self.run_command("count", *files)), result.count("<result>") + result.count("rs:solution"), files)


if __name__ == "__main__":
    main()
