"""Builds the C code into the Python package. RDFCARD_BUILD names a build to take it from."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from cffi import FFI
from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

TOP = Path(__file__).resolve().parent
HEADERS = ["rdfcard.h", "rdfcard-build.h", "rdfcard-plan.h", "rdfcard-search.h"]
LIBRARIES = ["librdfcard", "librdfcard-build"]

# Setuptools would take build/, which is the C code's.
FOLDER = "build-python"


def run(folder: Path, *command: str | Path) -> None:
    if not shutil.which(command[0]) or subprocess.call(command, cwd=folder):
        sys.exit(f"{command[0]} failed. On Debian, scripts/install-packages gets what the build needs.")


def build_native() -> Path:
    folder = Path(os.environ.get("RDFCARD_BUILD", TOP / FOLDER / "native")).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    if not (TOP / "configure").exists():
        run(TOP, "autoreconf", "--install")
    if not (folder / "Makefile").exists():
        run(folder, TOP / "configure", "--without-jena", "--without-rasqal", "CFLAGS=" + os.environ.get("CFLAGS", "-O3"))
    run(folder, "make", f"-j{os.cpu_count() or 1}", "rdfcard", *(f"{name}.la" for name in LIBRARIES))
    return folder


def write_declarations(path: Path) -> None:
    """They come from the headers, so the two cannot differ."""
    text = re.sub(r"(?m)^#include .*", "", "".join((TOP / "include" / name).read_text() for name in HEADERS))
    ffi = FFI()
    ffi.cdef(subprocess.check_output(["cc", "-E", "-P", "-U__GNUC__", "-xc", "-"], input=text, text=True))
    ffi.set_source("rdfcard._declarations", None)
    ffi.emit_python_code(str(path))


class BuildWithNative(build_py):
    def run(self) -> None:
        super().run()
        native = build_native()
        package = TOP / "plugin/python/rdfcard" if self.editable_mode else Path(self.build_lib, "rdfcard")
        (package / "native").mkdir(exist_ok=True)
        for built in native / "rdfcard", *(native / ".libs" / f"{name}.so" for name in LIBRARIES):
            run(native, "strip", "--strip-debug", "-o", (package / "native" / built.name).absolute(), built)
        write_declarations(package / "_declarations.py")


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=re.findall(r'RDFCARD_VERSION "(.*)"', (TOP / "include/rdfcard.h").read_text())[0],
    distclass=NativeDistribution,
    cmdclass={"build_py": BuildWithNative, "bdist_wheel": WheelForAnyPython},
    options={"build": {"build_base": FOLDER}},
)
