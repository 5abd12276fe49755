"""Builds the Debian packages from a copy of the source, and uses them where they are unpacked."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import SOURCE, main


def run(*command, folder, **environment):
    done = subprocess.run(command, cwd=folder, env={**os.environ, "MAKEFLAGS": "", **environment}, capture_output=True, text=True)
    assert not done.returncode, f"{command}: {done.stdout[-3000:]}{done.stderr[-3000:]}"
    return done.stdout


@unittest.skipUnless(shutil.which("dh") and shutil.which("lintian") and (SOURCE / ".gitignore").exists(), "debhelper, lintian or a checkout is missing")
class Packages(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        shutil.copytree(SOURCE, cls.folder / "source", ignore=lambda at, names: [name for name in names if Path(at) == SOURCE and name.startswith(("build", "."))])
        # Optimizing, and the unit tests, would only repeat the main build.
        run("dpkg-buildpackage", "--build=binary", "--no-sign", folder=cls.folder / "source", DEB_BUILD_OPTIONS="noopt nocheck parallel=2")
        shutil.rmtree(cls.folder / "source")
        for package in cls.folder.glob("*.deb"):
            run("dpkg-deb", "--extract", package, "root", folder=cls.folder)
        cls.usr = cls.folder / "root/usr"

    def shell(self, script):
        libraries = next(self.usr.rglob("librdfcard.so")).parent
        paths = {"PATH": f"{self.usr}/bin:{os.environ['PATH']}", "LD_LIBRARY_PATH": str(libraries), "PKG_CONFIG_PATH": f"{libraries}/pkgconfig"}
        return run("bash", "-ec", script, folder=self.folder, PKG_CONFIG_SYSROOT_DIR=str(self.usr.parent), USR=str(self.usr), **paths)

    def test_lintian_finds_no_error(self):
        self.assertEqual(sum("dbgsym" not in package.name for package in self.folder.glob("*.deb")), 5)
        self.assertNotRegex(self.shell("lintian --allow-root --fail-on error *.deb"), "(?m)^E:")

    def test_the_command_and_the_library_estimate(self):
        its, own = self.shell("""
            examples=$USR/share/doc/rdfcard/examples
            rdfcard summarize "$examples/rail.ttl" --edges 30 -o rail.rcs
            rdfcard estimate rail.rcs "$examples/trains.rq"
            echo ===
            cc "$examples/estimate.c" -o estimate $(pkg-config --cflags --libs rdfcard)
            ./estimate rail.rcs "$(cat "$examples/trains.rq")"
        """).split("===")
        self.assertIn("51.47", its)
        self.assertIn("51.47", own)

    def test_the_version_is_the_librarys(self):
        self.assertEqual(self.shell("dpkg-deb --field rdfcard_*.deb Version"), self.shell("pkg-config --modversion rdfcard"))

    def test_completion(self):
        for line, expected in [
            ("rdfcard e", "estimate eval export"), ("rdfcard summarize --ed", "--edges"), ("rdfcard estimate s.rcs --mode s", "sampled"),
            ("rdfcard plan --que", "--query"), ("rdfcard nothing --", ""), ("rdfcard count da", ""),
        ]:
            script = f'. "$USR/share/bash-completion/completions/rdfcard"; COMP_WORDS=({line}); COMP_CWORD={len(line.split()) - 1}; _rdfcard; echo "${{COMPREPLY[@]}}"'
            self.assertEqual(sorted(self.shell(script).split()), expected.split(), line)


if __name__ == "__main__":
    main()
