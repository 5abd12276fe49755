"""The W3C's test suites for RDF 1.1 and for the syntax of SPARQL."""

import subprocess
from collections import defaultdict

from harness import SHARED, CommandTest, main, needs_shared

# Faults of the parsing libraries, which docs/input.md lists.
KNOWN_FAILURES = {"rdfms-xmllang/test006.rdf"}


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


@needs_shared
class W3C(CommandTest):
    def setUp(self):
        super().setUp()
        subprocess.run(["tar", "--zstd", "-xf", SHARED / "data/w3c-tests.tar.zst"], cwd=self.folder, check=True)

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
