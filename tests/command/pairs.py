"""Nested loops change the variable of the outer pattern least often, which shows the order that an engine ran."""

import itertools

from harness import PREFIX

PAIRS = PREFIX + "".join(f":a{i} :many :x{i // 9} . " for i in range(900)) + ":b0 :few :x0 . :b1 :few :x0 ."
PAIR_QUERY = PREFIX + "SELECT ?a ?b { ?a :many ?x . ?b :few ?x }"


def outer_variable(table):
    rows = [line.split("\t") for line in table.splitlines()[1:]]
    assert len({tuple(row) for row in rows}) == len(rows) == 18, table
    runs = [len(list(itertools.groupby(row[column] for row in rows))) for column in (0, 1)]
    return "?b" if runs[1] == 2 else "?a" if runs[0] == 9 else None
