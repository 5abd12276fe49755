"""RDFS and the quotient summaries, to the letter of their definitions, on sets of triples."""

import random

RDF = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#%s>"
RDFS = "<http://www.w3.org/2000/01/rdf-schema#%s>"
TYPE, SAME_AS = RDF % "type", "<http://www.w3.org/2002/07/owl#sameAs>"
SUBCLASS, SUBPROPERTY, DOMAIN, RANGE = SCHEMA = [RDFS % name for name in ("subClassOf", "subPropertyOf", "domain", "range")]
GENERIC = [RDFS % "label", RDFS % "comment"]


def name(word):
    return f"<http://example.org/{word}>"


def as_text(graph):
    return "".join(" ".join(triple) + " .\n" for triple in sorted(graph))


def random_triples(seed, nodes=24, count=26):
    rng = random.Random(seed)

    def any_of(letter, bound):
        return name(f"{letter}{rng.randrange(bound)}")

    def node():
        return any_of("n", nodes) if rng.random() < 0.96 else any_of(rng.choice("pc"), 3)

    properties = rng.choice([2, 5, 12])
    graph = {(node(), any_of("p", properties), rng.choice([node(), node(), f'"{rng.randrange(6)}"'])) for _ in range(count)}
    graph |= {(name("n0"), name("p0"), node()) for _ in range(rng.choice([0, 20]))}
    for most, make in [
        (14, lambda: (node(), TYPE, any_of("c", 8))),
        (10, lambda: (any_of("c", 8), SUBCLASS, any_of("c", 8))),
        (3, lambda: (any_of("p", properties), SUBPROPERTY, any_of("p", properties + 1))),
        (3, lambda: (any_of("p", properties), rng.choice([DOMAIN, RANGE]), any_of("c", 8))),
        (3, lambda: (node(), SAME_AS, node())),
        (5, lambda: (node(), rng.choice(GENERIC), f'"{rng.randrange(9)}"')),
    ]:
        graph |= {make() for _ in range(rng.randrange(most))}
    return graph


def saturate(graph):
    while True:
        new = set()
        for a, rule, b in graph:
            for s, p, o in graph:
                new |= {(s, b, o)} if rule == SUBPROPERTY and p == a else set()
                new |= {(s, TYPE, b)} if rule == DOMAIN and p == a or rule == SUBCLASS and (p, o) == (TYPE, a) else set()
                new |= {(o, TYPE, b)} if rule == RANGE and p == a and o[0] != '"' else set()
                new |= {(s, p, b)} if rule == p and p in (SUBCLASS, SUBPROPERTY) and o == a else set()
        if new <= graph:
            return graph
        graph = graph | new


def connected(items, are_related):
    """Maps each item to its class under the transitive closure."""
    classes = []
    for item in items:
        near = [group for group in classes if any(are_related(item, other) for other in group)]
        classes = [group for group in classes if group not in near] + [frozenset([item]).union(*near)]
    return {item: group for group in classes for item in group}


class Graph:
    def __init__(self, triples):
        self.triples = triples
        self.schema = {p for _, p, _ in triples} | {o for _, p, o in triples if p == TYPE}
        self.schema |= {end for s, p, o in triples if p in SCHEMA for end in (s, o)}
        self.nodes = {end for s, _, o in triples for end in (s, o)} - self.schema
        self.data = [triple for triple in triples if triple[1] not in (TYPE, *SCHEMA)]

    def properties(self, nodes, end):
        return frozenset(triple[1] for triple in self.data if triple[end] in nodes)

    def types(self, node):
        return frozenset(o for s, p, o in self.triples if (s, p) == (node, TYPE))

    def above(self, name):
        found = {name}
        while more := {o for s, p, o in self.triples if p == SUBCLASS and s in found} - found:
            found |= more
        return found

    def equals(self, name):
        return frozenset(other for other in self.above(name) if name in self.above(other))

    def lowest(self, names):
        return {self.equals(a) for a in names if not any(a in self.above(b) - self.equals(b) for b in names)}

    def most_general(self, node):
        return frozenset(self.equals(a) for t in self.types(node) for a in self.above(t) if self.above(a) == self.equals(a))

    def root(self, name):
        parents = self.lowest(self.above(name) - self.equals(name))
        return self.root(min(parents.pop())) if len(parents) == 1 else name

    def lowest_branching(self, node):
        return frozenset(self.lowest({self.root(min(names)) for names in self.lowest(self.types(node))}))

    def by_cliques(self, nodes, is_strong):
        same = connected(nodes, lambda a, b: {(a, SAME_AS, b), (b, SAME_AS, a)} & self.triples)
        own = {node: [self.properties(same[node], end) - {SAME_AS, *GENERIC} for end in (0, 2)] for node in nodes}
        keys = {node: () for node in nodes}
        for side in 0, 1:
            lists = [own[node][side] for node in nodes]
            cliques = connected(set().union(*lists), lambda a, b: any({a, b} <= both for both in lists))
            keys = {node: (*keys[node], cliques[min(own[node][side])] if own[node][side] else None) for node in nodes}
        weak = connected(nodes, lambda a, b: any(x and x == y for x, y in zip(keys[a], keys[b])))
        annotation = {node: next((p for p in GENERIC if p in self.properties(same[node], 2)), None) for node in nodes}
        return {node: annotation[node] if not any(keys[node]) else keys[node] if is_strong else weak[node] for node in nodes}

    def bisimilar(self):
        keys = dict.fromkeys(self.nodes, 0)
        for _ in self.nodes:
            keys = {
                node: hash((keys[node], frozenset((t[1], end, keys.get(t[2 - end], t[2 - end])) for t in self.data for end in (0, 2) if t[end] == node)))
                for node in self.nodes
            }
        return keys

    def classes(self, method):
        """Maps each data node to a key of its class."""
        ends = {"1-forward": [0], "1-backward": [2], "1-forward-backward": [0, 2]}
        if method in ends:
            return {node: tuple(self.properties({node}, end) for end in ends[method]) for node in self.nodes}
        if method == "bisimulation":
            return self.bisimilar()
        key = self.most_general if "general" in method else self.lowest_branching if "hierarchy" in method else self.types
        typed = {node: ("typed", key(node)) for node in self.nodes if "type" in method and self.types(node)}
        others = self.nodes - set(typed)
        return typed | (dict.fromkeys(others, 0) if method == "types" else self.by_cliques(others, "strong" in method))
