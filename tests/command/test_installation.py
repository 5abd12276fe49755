import os
import re
import shlex
import subprocess

from harness import BUILD, PREFIX, SOURCE, CommandTest, main


class Installation(CommandTest):
    def shell(self, *arguments, **variables):
        environment = {**os.environ, **variables, "MAKEFLAGS": ""}
        done = subprocess.run(arguments, cwd=self.folder, env=environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def compile(self, name, package):
        flags = self.shell(
            "pkg-config", "--cflags", "--libs", package,
            PKG_CONFIG_PATH=str(self.libraries / "pkgconfig"),
            PKG_CONFIG_SYSROOT_DIR=str(self.folder),
            PKG_CONFIG_ALLOW_SYSTEM_CFLAGS="1",
            PKG_CONFIG_ALLOW_SYSTEM_LIBS="1",
        )
        compiler = shlex.split(os.environ.get("RDFCARD_CC", "cc"))
        source = SOURCE / "examples" / f"{name}.c"
        self.shell(*compiler, "-Wall", "-Wextra", "-Werror", source, "-o", name, *flags.split())

    def test_examples_build_and_run_against_the_installed_copy(self):
        self.shell("make", "-C", BUILD, "install", f"DESTDIR={self.folder}")
        self.libraries = next(self.folder.rglob("librdfcard.so")).parent
        self.assertTrue(any(self.folder.rglob("man1/rdfcard.1")))
        self.compile("summarize", "rdfcard-build")
        self.compile("estimate", "rdfcard")
        path = {"LD_LIBRARY_PATH": str(self.libraries)}
        self.shell("./summarize", SOURCE / "tests/data/version1.ttl", "s.rcs", **path)
        output = self.shell("./estimate", "s.rcs", PREFIX + "SELECT * { ?s :owns ?o }", **path)
        self.assertTrue(output.startswith("4 answers"), output)

        for library in "rdfcard", "rdfcard-build":
            header = (SOURCE / "include" / f"{library}.h").read_text()
            declared = set(re.findall(r"^RDFCARD_API [^(]*?(\w+)\(", header, re.M))
            symbols = self.shell("nm", "-D", "--defined-only", self.libraries / f"lib{library}.so")
            self.assertEqual({line.split()[-1] for line in symbols.splitlines()}, declared)
        engine_library = self.libraries / "librdfcard.so"
        self.assertNotRegex(self.shell("readelf", "-d", engine_library), "metis|serd|zstd")
        imports = self.shell("nm", "-D", "--undefined-only", engine_library)
        self.assertNotRegex(imports, r"\b(abort|exit|printf|puts|stderr|stdout)\b")


if __name__ == "__main__":
    main()
