"""Runs the plugin in each release of Jena. scripts/fetch-engines brings those that Debian lacks."""

import os
import re
import subprocess
import unittest
from pathlib import Path

from harness import BUILD, CommandTest, needs_jena


def find_jdk(least):
    for release in sorted(Path("/usr/lib/jvm").glob("*/release")):
        version = re.search(r'JAVA_VERSION="(\d+)', release.read_text())
        if version and int(version[1]) >= least and (release.parent / "bin/javac").exists():
            return release.parent
    return None


@needs_jena
class JenaTest(CommandTest):
    version = None
    least_java = 17

    def setUp(self):
        super().setUp()
        if self.version:
            jars, jdk = BUILD / f"jena-{self.version}", find_jdk(self.least_java)
            if not jars.is_dir() or not jdk:
                raise unittest.SkipTest(f"Jena {self.version} or Java {self.least_java} is missing")
            self.jena_environment = {
                "JENA_CLASSPATH": f"{jars}/*",
                "PATH": f"{jdk}/bin:{os.environ['PATH']}",
                "JVM_ARGS": "--enable-native-access=ALL-UNNAMED -Dorg.slf4j.simpleLogger.defaultLogLevel=warn"
                " -Dorg.slf4j.simpleLogger.log.org.apache.jena.arq=info",
            }

    def warnings(self):
        """Ours, in the latest run."""
        return [line for line in self.stderr.splitlines() if re.match(r"rdfcard: warning|.*WARN org.rdfcard", line)]

    def start_jena(self, *arguments, **options):
        process = subprocess.Popen([BUILD / "rdfcard-jena", *arguments], cwd=self.folder, env=self.environment_for_jena(), **options)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process


class Jena5:
    version = "5.6.0"


class Jena6:
    version = "6.2.0"
    least_java = 21
