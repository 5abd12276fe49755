"""The wheel that scripts/wheel has made and installed."""

import subprocess
import unittest

from harness import BUILD, SOURCE, CommandTest, main

PYTHON = BUILD / "python/bin/python"


@unittest.skipUnless(PYTHON.with_name("rdfcard").exists(), "the wheel is not built")
class Wheel(CommandTest):
    def run_tests(self, name):
        done = subprocess.run([PYTHON, "-B", SOURCE / "tests/python" / name], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_the_package(self):
        self.run_tests("test_package.py")

    def test_rdflib(self):
        self.run_tests("test_rdflib.py")

    def test_it_holds_its_native_dependencies(self):
        natives = list(BUILD.glob("python/lib/*/site-packages/rdfcard/native/*"))
        found = [line.split() for line in subprocess.check_output(["ldd", *natives], text=True).splitlines() if "=>" in line]
        outside = {name.split(".")[0] for name, _, path, *_ in found if "rdfcard.libs" not in path}
        self.assertEqual((len(natives), outside - {"libc", "libm", "libz"}), (3, set()))


if __name__ == "__main__":
    main()
