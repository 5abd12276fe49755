"""Checks against exact values that were computed elsewhere."""

import csv
import io
import json
from fractions import Fraction

from harness import SHARED, CommandTest, main, needs_shared


def read_table(text):
    return list(csv.DictReader(io.StringIO(text), delimiter="\t", quoting=csv.QUOTE_NONE))


@needs_shared
class ReferenceData(CommandTest):
    def test_vectors(self):
        lines = (SHARED / "spec/vectors.jsonl").read_text().splitlines()
        self.assertEqual(len(lines), 204)
        for vector in map(json.loads, lines):
            with self.subTest(vector["name"]):
                self.check_vector(vector)

    def check_vector(self, vector):
        self.write("g.nt", "\n".join(vector["graph"]))
        self.write("b.tsv", "".join(f"{term}\t{name}\n" for term, name in vector["buckets"].items()))
        self.run_command("summarize", "g.nt", "--buckets", "b.tsv", "-o", "s.rcs")
        arguments = "estimate", "s.rcs", "-e", vector["query"], "--variance"
        exact = self.run_json(*arguments, "--exact")
        real = self.run_json(*arguments, "--mode", "expected")
        self.assertFalse(real["approximate"])
        for key, name in ("estimate", "expectation"), ("variance", "variance"):
            self.assertEqual(exact["exact_" + name], vector[name])
            truth = Fraction(vector[name])
            self.assertLessEqual(abs(real[key] - truth), 1e-9 * (truth or 1))

    def test_workloads(self):
        folders = sorted(path.parent for path in SHARED.glob("data/*/workload.tsv"))
        self.assertTrue(folders)
        for folder in folders:
            rows = read_table((folder / "workload.tsv").read_text())
            self.write("w.tsv", "query\n" + "".join(row["query"] + "\n" for row in rows))
            self.run_command("index", folder / "data.nt.zst", "-o", "g.rci")
            self.run_command("summarize", "g.rci", "-o", "s.rcs")
            info = self.run_json("info", "s.rcs")
            self.assertLessEqual(info["bytes"], 2**20 + 8 * info["terms"])
            counted = read_table(self.run_command("eval", "s.rcs", "w.tsv", "--data", "g.rci", "--tsv"))
            self.assertEqual([row["count"] for row in counted], [row["count"] for row in rows])
            for mode, data, bound in ("refined", (), 8), ("sampled", ("--data", "g.rci"), 1.4):
                report = self.run_json("eval", "s.rcs", folder / "workload.tsv", *data)
                self.assertEqual(report["mode"], mode)
                self.assertLess(report["all"]["p90"], bound)
                self.assertTrue(all(row["estimate"] or not row["count"] for row in report["queries"]))


if __name__ == "__main__":
    main()
