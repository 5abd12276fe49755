"""Describes what programs rely on: the libraries' ABI, and the commands' flags and JSON keys.

Run as `interface.py SOURCE BUILD FOLDER`, it keeps the description of a release in FOLDER.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

LIBRARIES = ["librdfcard", "librdfcard-build", "librdfcard-rasqal"]
QUERY = "SELECT * { ?s <http://example.org/owns> ?o . ?s ?p ?x }"
JSON_COMMANDS = [
    ["info", "s.rcs"],
    ["info", "g.rci"],
    ["estimate", "s.rcs", "-e", QUERY, "--variance", "--explain"],
    ["estimate", "s.rcs", "-e", QUERY, "--variance", "--exact"],
    ["estimate", "s.rcs", "-e", "SELECT * { ?s <x:absent> ?o }"],
    ["eval", "s.rcs", "w.tsv", "--variance"],
    ["plan", "s.rcs", "-e", QUERY, "--data", "g.rci"],
    ["search", "g.rci", "E3", "c3"],
]


def output_of(*arguments, folder=None):
    return subprocess.run(arguments, cwd=folder, check=True, capture_output=True, text=True).stdout


def describe_library(source, build, name):
    text = output_of(
        "abidw", "--headers-dir", source / "include", "--drop-private-types", "--drop-undefined-syms",
        "--exported-interfaces-only", "--no-corpus-path", "--no-comp-dir-path", "--no-show-locs", "--no-elf-needed",
        "--no-architecture", build / ".libs" / f"{name}.so",
    )
    return re.sub(r"(<abi-instr [^>]*path=')[^']*/", r"\1", text)


def without_growth(described, released):
    """Cuts each struct that may grow back to its released size, so that abidiff needs no exceptions."""
    sizes = {struct.get("name"): struct.get("size-in-bits") for struct in ElementTree.fromstring(released).iter("class-decl")}
    corpus = ElementTree.fromstring(described)
    for struct in corpus.iter("class-decl"):
        name, members = struct.get("name"), struct.findall("data-member")
        grows = members and (members[0][0].get("name") == "size" or name in ("rdfcard_search_match", "rdfcard_search_answer"))
        if grows and sizes.get(name) and int(struct.get("size-in-bits")) > int(sizes[name]):
            struct.set("size-in-bits", sizes[name])
            for member in members:
                if int(member.get("layout-offset-in-bits")) >= int(sizes[name]):
                    struct.remove(member)
    text = ElementTree.tostring(corpus, encoding="unicode")
    # The first release had no symbol versions, and abidiff compares only symbols of the same one.
    return text if "is-default-version" in released else re.sub(r'@@RDFCARD_[\d.]+| version="RDFCARD_[\d.]+" is-default-version="yes"', "", text)


def json_keys(value, path=""):
    if isinstance(value, dict):
        return {key for name, inner in value.items() for key in json_keys(inner, f"{path}.{name}")}
    if isinstance(value, list):
        return {f"{path}[]"}.union(*(json_keys(inner, f"{path}[]") for inner in value))
    return {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}


def describe_commands(source, build):
    """A line for each flag, JSON key and column."""
    command, lines = build / "rdfcard", set()
    for name in re.findall(r"^  (\w+) ", output_of(command, "--help"), re.M):
        options = output_of(command, name, "--help").split("\nOptions:\n")[1]
        for letter, flag, value in re.findall(r"^  (?:(-\w), |    )(--\S+)( [A-Z[]\S*)?", options, re.M):
            lines |= {f"{name} {spelling}{' VALUE' if value else ''}" for spelling in (letter, flag) if spelling}
    with tempfile.TemporaryDirectory() as folder:
        output_of(command, "index", source / "tests/data/version1.ttl", "-o", "g.rci", folder=folder)
        output_of(command, "summarize", "g.rci", "-o", "s.rcs", folder=folder)
        Path(folder, "w.tsv").write_text(f"id\tshape\tcount\tquery\na\tstar\t3\t{QUERY}\n")
        for arguments in JSON_COMMANDS:
            lines |= json_keys(json.loads(output_of(command, *arguments, "--json", folder=folder)), f"{arguments[0]} --json ")
        for options in [], ["--variance"]:
            header = output_of(command, "eval", "s.rcs", "w.tsv", "--tsv", *options, folder=folder).split("\n")[0]
            lines |= {" ".join(["eval --tsv", *options, f"column {i + 1}: {name}"]) for i, name in enumerate(header.split("\t"))}
    return lines


def pin(source, build, folder):
    folder.mkdir(parents=True)
    for name in LIBRARIES:
        (folder / f"{name}.abi").write_text(describe_library(source, build, name))
    (folder / "commands.txt").write_text("".join(f"{line}\n" for line in sorted(describe_commands(source, build))))


if __name__ == "__main__":
    pin(*(Path(argument).resolve() for argument in sys.argv[1:]))
