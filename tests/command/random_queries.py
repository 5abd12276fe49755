"""Random SPARQL, with all the scoping that is easy to get wrong, and a small graph for it."""

import random

XSD = "http://www.w3.org/2001/XMLSchema#"
PREFIXES = f"PREFIX : <http://example.org/> PREFIX xsd: <{XSD}> "
LITERALS = ["1", "2", "7", "2.5", "'a'", "'Ab c'", "'b'@en", "'b'@de", "true", "'2020-03-01'^^xsd:date"]


def random_graph(seed, triples=45):
    rng = random.Random(seed)
    lines = [PREFIXES]
    for _ in range(triples):
        target = rng.choice(LITERALS) if rng.random() < 0.3 else f":n{rng.randrange(7)}"
        lines.append(f":n{rng.randrange(7)} :p{rng.randrange(3)} {target} .")
    return "\n".join(lines)


def random_dataset(seed):
    """As TriG. Its graphs overlap, and some of their names are nodes too."""
    parts = [random_graph(seed + 100 * i, 20).replace(PREFIXES, "") for i in range(4)]
    names = ["", ":n0", ":n1", ":g"]
    return PREFIXES + "".join(f"\n{name} {{{part}{parts[0][:parts[0].index(' .') + 2]} }}" for name, part in zip(names, parts)) + "\n:h { :far :p0 :n1 }"


class Queries:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.fresh = 0

    def pick(self, *makers):
        maker = self.rng.choice(makers)
        return maker() if callable(maker) else maker

    def variable(self):
        return "?" + self.rng.choice("abcd")

    def name(self):
        return f":n{self.rng.randrange(8)}"

    def constant(self):
        return self.pick(self.name, lambda: self.rng.choice(LITERALS))

    def node(self):
        return self.pick(*[self.variable] * 5, self.name)

    def link(self):
        return f":p{self.rng.randrange(3)}"

    def path(self):
        link = self.link
        return self.pick(
            lambda: f"{link()}/^{link()}",
            lambda: f"{link()}|{link()}",
            lambda: f"!({link()})",
            lambda: link() + self.pick("+", "*", "?"),
            lambda: f"({link()}/{link()}|^{link()})+",
        )

    def triple(self):
        if self.rng.random() < 0.12:
            # Engines differ on paths of no steps between terms that are not in the graph.
            return f"?s{self.rng.randrange(2)} {self.path()} {self.pick('?t', ':n1')} . ?s0 :p0 ?a ."
        return f"{self.node()} {self.pick(*[self.link] * 9, '?p')} {self.node()} ."

    def value(self):
        v = self.variable
        return self.pick(
            v, v, self.constant,
            lambda: f"({v()} {self.pick('+', '*', '-', '/')} 2)",
            lambda: f"{self.pick('STR', 'LANG', 'DATATYPE', 'STRLEN', 'UCASE', 'ABS', 'YEAR')}({v()})",
            lambda: f"COALESCE({v()}, {v()}, 0)",
            lambda: f"IF(isIRI({v()}), 1, 'a')",
            lambda: f"CONCAT(SUBSTR(STR({v()}), 2, 1), 'x')",
        )

    def condition(self, depth):
        v = self.variable
        return self.pick(
            lambda: f"{self.value()} {self.pick('=', '!=')} {self.name()}",
            lambda: f"{self.value()} {self.pick('<', '>=')} {self.pick('2', '2.5', repr('b'))}",
            lambda: f"sameTerm({v()}, {self.value()})",
            lambda: " && ".join(f"!sameTerm({v()}, {v()})" for _ in range(self.pick(1, 3))),
            lambda: f"{self.pick('BOUND', '!BOUND', 'isIRI', 'isLiteral', 'isNumeric')}({v()})",
            lambda: f"{v()} {self.pick('IN', 'NOT IN')} ({self.name()}, {self.name()})",
            lambda: f"REGEX(STR({v()}), '{self.pick('[1-3]$', '^a|c$', 'n(2|4)+')}', 'i')",
            lambda: f"{self.pick('', 'NOT')} EXISTS {{ {v()} {self.link()} {self.node()} }}",
            lambda: f"!({self.condition(depth - 1)}) {self.pick('||', '&&')} {self.condition(0)}" if depth else "true",
        )

    def bind(self):
        self.fresh += 1
        return f"BIND({self.value()} AS ?x{self.fresh}) {self.pick('', f'?x{self.fresh} :p1 ?d .')}"

    def values(self):
        rows = (f"({self.pick(self.constant, 'UNDEF')} {self.name()})" for _ in range(self.rng.randrange(4)))
        return f"VALUES (?a {self.pick('?b', '?c')}) {{ {' '.join(rows)} }}"

    def group(self, depth):
        def inner():
            return self.group(depth - 1)

        def optional():
            # Jena's reference engine drops rows where an OPTIONAL has nothing but filters.
            return "OPTIONAL { " + self.triple() + inner()[1:]

        makers = [self.triple] * 4 + [self.bind, self.values, lambda: f"FILTER({self.condition(1)})"]
        if depth:
            makers += [inner, optional, optional, lambda: "MINUS " + inner(),
                       lambda: f"{inner()} UNION {inner()}", lambda: f"{{ {self.select(depth - 1)} }}"]
        elements = [self.pick(self.triple, *makers)] + [self.pick(*makers) for _ in range(self.rng.randrange(3))]
        return "{ " + " ".join(elements) + " }"

    def select(self, depth):
        key, group = self.variable(), self.group(depth)
        total = self.pick("COUNT(*)", "COUNT(?b)", "COUNT(DISTINCT ?c)")
        return self.pick(
            f"SELECT * {group}", f"SELECT {key} ?e {group}", f"SELECT DISTINCT {key} ?e {group}",
            f"SELECT DISTINCT * {group}" if "[" not in group and "/" not in group and "!(:" not in group else f"SELECT * {group}",
            f"SELECT {key} {group} GROUP BY {key} HAVING({total} > 1)",
            f"SELECT ({total} AS ?n) {group}" if depth == 2 else f"SELECT {key} {group} GROUP BY {key}",
        )

    def select_query(self):
        return PREFIXES + self.select(2)

    def query(self):
        return PREFIXES + self.pick(
            *[lambda: self.select(2)] * 7,
            lambda: self.select(2) + " LIMIT 9 OFFSET 2",
            lambda: "ASK " + self.group(2),
            lambda: "CONSTRUCT { ?a :r ?b . [] :s ?c . ?b :r ?a } " + self.group(2),
        )


class DatasetQueries(Queries):
    """Jena's reference engine fails on GRAPH with a variable. So the same queries can be `spelt_out`, by the standard's
    definition: as a union over the graphs."""

    NAMES = [":n0", ":n1", ":g", ":h"]

    def __init__(self, seed, spelt_out=False):
        super().__init__(seed)
        self.spelt_out = spelt_out
        self.named = self.NAMES

    def graph(self, name, group):
        if not self.spelt_out or name in self.named:
            return f"GRAPH {name} {group}"
        ways = [f"{{ GRAPH {each} {group} VALUES {name} {{ {each} }} }}" for each in self.named if name.startswith("?")]
        return " UNION ".join(ways) or "{ :none :none :none }"

    def group(self, depth):
        plain = super().group(depth)
        name = self.pick("?g", "?g", "?h", self.variable, lambda: self.pick(*self.NAMES, ":n5"))
        return self.pick(
            plain,
            plain,
            f"{{ {self.graph(name, plain)} }}",
            lambda: f"{{ {self.triple()} {self.graph(name, plain)} }}",
            lambda: f"{{ {self.graph(name, '{ ' + self.triple() + self.pick('', self.triple) + ' }')} {plain[1:]}",
        )

    def query(self):
        clauses = sorted({(self.pick("", "NAMED"), self.pick(*self.NAMES)) for _ in range(self.pick(0, 0, 0, 2, 6))})
        self.named = [name for name in self.NAMES if not clauses or ("NAMED", name) in clauses]
        return PREFIXES + self.select(self.pick(0, 1, 1, 2)).replace("{", "".join(f"FROM {kind} {name} " for kind, name in clauses) + "{", 1)
