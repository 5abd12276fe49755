"""The manual's examples and file names are true."""

import re
import shlex
import textwrap

from harness import SOURCE, CommandTest, main

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


class Documents(CommandTest):
    def test_examples_print_what_they_show(self):
        (self.folder / "examples").symlink_to(SOURCE / "examples")
        examples = 0
        for page in PAGES:
            for block in re.findall(r"^    \$ .*\n(?:\n*    .*\n)*", page.read_text(), re.MULTILINE):
                for command, shown in re.findall(r"^\$ rdfcard ((?:'[^']*'|[^'\n])*)\n((?:(?!\$ ).*\n)*)", textwrap.dedent(block), re.MULTILINE):
                    self.assertEqual(self.run_command(*shlex.split(command)).strip("\n"), shown.strip("\n"), f"{page.name}: {command}")
                    examples += 1
        self.assertGreater(examples, 10)

    def test_source_files_that_are_named_exist(self):
        files = [f"/{path.relative_to(SOURCE)}" for top in SOURCE.iterdir() if not top.name.startswith(("build", ".")) for path in top.rglob("*")]
        names = {name for page in PAGES for name in re.findall(r"`([\w/]+\.(?:[ch]|py))`", page.read_text())}
        self.assertGreater(len(names), 20)
        self.assertEqual([name for name in names if not any(file.endswith(f"/{name}") for file in files)], [])


if __name__ == "__main__":
    main()
