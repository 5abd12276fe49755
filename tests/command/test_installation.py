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
        self.compile("order", "rdfcard")
        self.shell("./summarize", SOURCE / "examples/rail.ttl", "rail.rcs")
        self.assertIn("platforms has rank 0", self.shell("./order", "rail.rcs"))

        for library, *others in ["rdfcard", "rdfcard-plan"], ["rdfcard-build", "rdfcard-search"]:
            header = "".join((SOURCE / "include" / f"{name}.h").read_text() for name in [library, *others])
            declared = set(re.findall(r"^RDFCARD_API [^(]*?(\w+)\(", header, re.M))
            symbols = self.shell("nm", "-D", "--defined-only", self.libraries / f"lib{library}.so")
            self.assertEqual(set(re.findall(r" T (\w+)@@RDFCARD_\d", symbols)), declared)
            self.assertNotRegex(symbols, r" [^AT] | T \w+\n")
            if (self.libraries / f"lib{library}.a").exists():
                symbols = self.shell("nm", "-g", "--defined-only", self.libraries / f"lib{library}.a")
                self.assertEqual(set(re.findall(r"^\w+ \w (\S+)$", symbols, re.M)), declared)
        engine_library = self.libraries / "librdfcard.so"
        self.assertNotRegex(self.shell("readelf", "-d", engine_library), "metis|serd|zstd")
        imports = self.shell("nm", "-D", "--undefined-only", engine_library)
        self.assertNotRegex(imports, r"\b(abort|exit|printf|puts|stderr|stdout)\b")

    def test_the_headers_are_silent_in_cpp(self):
        headers = next(self.folder.rglob("rdfcard.h")).parent
        names = [f"{name}.h" for name in ("rdfcard", "rdfcard-build", "rdfcard-plan", "rdfcard-search")]
        structs = re.findall(r"\{\n  size_t size;.*?\n\} (\w+);", "".join((headers / name).read_text() for name in names), re.S)
        self.assertGreater(len(structs), 15)
        self.write("use.cpp", "".join(f"#include <{name}>\n" for name in names) + "".join(
            f"constexpr {name} s{i} = RDFCARD_INIT({name}); static_assert(s{i}.size == sizeof s{i});\n" for i, name in enumerate(structs)
        ))
        for standard in "c++17", "c++20":
            self.shell("g++", f"-std={standard}", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-fsyntax-only", f"-I{headers}", "use.cpp")

    def test_the_versions_agree(self):
        header = next(self.folder.rglob("rdfcard.h")).read_text()
        version = ".".join(re.findall(r"define RDFCARD_VERSION_(?:MAJOR|MINOR|PATCH) (\d+)", header))
        self.assertEqual(self.run_command("--version"), f"rdfcard {version}\n")
        self.assertEqual(self.shell("pkg-config", "--modversion", "rdfcard"), f"{version}\n")

    def test_a_static_program_may_have_our_inner_names(self):
        if not (self.libraries / "librdfcard.a").exists():
            self.skipTest("static libraries are not built")
        for shared in self.libraries.glob("*.so*"):
            shared.unlink()
        self.compile("summarize", "rdfcard-build", self.write("own.c", "int buffer_free, arena_grow;\n"), static=True)
        self.shell("./summarize", SOURCE / "tests/data/version1.ttl", "s.rcs")
        self.assertGreater(self.run_json("info", "s.rcs")["triples"], 4)


if __name__ == "__main__":
    main()
