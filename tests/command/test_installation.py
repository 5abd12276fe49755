import re

from harness import PREFIX, SOURCE, InstalledTest, main


class Installation(InstalledTest):
    def test_examples_build_and_run_against_the_installed_copy(self):
        self.assertTrue(any(self.folder.rglob("man1/rdfcard.1")))
        self.compile("summarize", "rdfcard-build")
        self.compile("estimate", "rdfcard")
        self.shell("./summarize", SOURCE / "tests/data/version1.ttl", "s.rcs")
        output = self.shell("./estimate", "s.rcs", PREFIX + "SELECT * { ?s :owns ?o }")
        self.assertTrue(output.startswith("4 answers"), output)
        self.compile("search", "rdfcard-build")
        self.assertTrue(self.shell("./search", SOURCE / "tests/data/version1.ttl", "E3", "c3").startswith("ex:c3  [c3]\n└─ ^ex:owns ex:e3  [E3]"))
        self.compile("plan", "rdfcard")
        output = self.shell("./plan", "s.rcs", "?s", "?p", "?o", "?s", "http://example.org/owns", "?thing")
        self.assertEqual(output, "?s http://example.org/owns ?thing\n?s ?p ?o\n")

        for library, *others in ["rdfcard", "rdfcard-plan"], ["rdfcard-build", "rdfcard-search"]:
            header = "".join((SOURCE / "include" / f"{name}.h").read_text() for name in [library, *others])
            declared = set(re.findall(r"^RDFCARD_API [^(]*?(\w+)\(", header, re.M))
            symbols = self.shell("nm", "-D", "--defined-only", self.libraries / f"lib{library}.so")
            self.assertEqual({line.split()[-1] for line in symbols.splitlines()}, declared)
        engine_library = self.libraries / "librdfcard.so"
        self.assertNotRegex(self.shell("readelf", "-d", engine_library), "metis|serd|zstd")
        imports = self.shell("nm", "-D", "--undefined-only", engine_library)
        self.assertNotRegex(imports, r"\b(abort|exit|printf|puts|stderr|stdout)\b")


if __name__ == "__main__":
    main()
