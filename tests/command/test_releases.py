"""A program written against any release must work with this build."""

import shutil
import subprocess

from harness import BUILD, SOURCE, CommandTest, main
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


if __name__ == "__main__":
    main()
