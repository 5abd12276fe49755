"""A program written against any release must work with this build, and so must its files."""

import shutil
import subprocess

from harness import BUILD, SOURCE, CommandTest, main, read_index
from interface import LIBRARIES, describe_commands, describe_library, without_growth

RELEASES = sorted((SOURCE / "tests/releases").iterdir())


class Releases(CommandTest):
    def describe(self, name):
        if not shutil.which("abidw"):
            self.skipTest("abigail-tools is missing")
        described = describe_library(SOURCE, BUILD, name)
        if "<function-decl" not in described:
            self.skipTest("the libraries were built without -g")
        return described

    def differences(self, released, described):
        files = [self.write("old.abi", released), self.write("new.abi", without_growth(described, released))]
        done = subprocess.run(["abidiff", "--no-added-syms", *files], cwd=self.folder, capture_output=True, text=True)
        return done.stdout + done.stderr if done.returncode else ""

    def test_the_libraries_keep_their_abi(self):
        for name in LIBRARIES:
            if name != "librdfcard-rasqal" or (BUILD / f"{name}.la").exists():
                for release in RELEASES:
                    self.assertEqual(self.differences((release / f"{name}.abi").read_text(), self.describe(name)), "")

    def test_a_break_would_be_seen(self):
        released, described = (RELEASES[0] / "librdfcard.abi").read_text(), self.describe("librdfcard")
        for old, new, named in [
            ("rdfcard_graph_count'", "rdfcard_graph_tally'", "rdfcard_graph_count"),
            ("'RDFCARD_ERR_LIMIT' value='6'", "'RDFCARD_ERR_LIMIT' value='60'", "RDFCARD_ERR_LIMIT"),
            ("layout-offset-in-bits='256'", "layout-offset-in-bits='264'", "offset changed"),
        ]:
            self.assertIn(named, self.differences(released, described.replace(old, new)))

    def test_the_commands_keep_their_flags_keys_and_columns(self):
        current = describe_commands(SOURCE, BUILD)
        for release in RELEASES:
            self.assertEqual(set((release / "commands.txt").read_text().splitlines()) - current, set())

    def test_files_with_named_graphs_text_and_hierarchies_open_whole(self):
        source, summary, index = (SOURCE / f"tests/data/version1-graphs.{kind}" for kind in ("nq", "rcs", "rci"))
        self.assertEqual(self.triples(source, "--default-graph", "unnamed"), read_index(index))
        for info in self.run_json("info", summary), self.run_json("info", index):
            self.assertEqual((info["triples"], info["quads"], info["default_graph"]), (219, 31, "unnamed"))
        for pattern, count in [
            ("GRAPH <x:g1> { ?s ?p ?o }", 10),
            ("?t <x:under>+ <x:t1>", 12),
            ("?s <x:name> ?n FILTER CONTAINS(?n, 'oak')", 20),
            ("?s a <x:t5> ; <x:keeper> <x:k0>", 5),
        ]:
            query = f"SELECT * {{ {pattern} }}"
            refined = self.run_json("estimate", summary, "-e", query)
            self.assertTrue(abs(refined["estimate"] / count - 1) < 0.25 and not refined["guessed"], (pattern, refined))
            self.assertEqual(self.run_json("estimate", summary, "-e", query, "--data", index)["estimate"], count)
        self.assertEqual(self.run_command("count", index, "-e", "ASK { GRAPH ?g { ?s ?p <<( ?a ?b 'a'@ar--rtl )>> } }"), "1\n")


if __name__ == "__main__":
    main()
