"""rdflib with and without the summary's order."""

import gc
import logging
import os
import sys
import unittest
import warnings
import weakref
from collections import Counter
from pathlib import Path

import rdflib
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.stores.memory import Memory

import rdfcard

sys.path.append(str(Path(__file__).resolve().parents[1] / "command"))
import hard_shapes
from random_queries import PREFIXES, DatasetQueries, Queries, random_dataset, random_graph

SEED, RANDOM_QUERIES = int(os.environ.get("SEED", 1)), int(os.environ.get("RANDOM_QUERIES", 120))
EXAMPLE = rdflib.Namespace("http://example.org/")


class TooManyReads(BaseException):
    pass


class CountingStore(Memory):
    reads, most_reads = 0, 10**9

    def triples(self, pattern, context=None):
        for triple in super().triples(pattern, context):
            self.reads += 1
            if self.reads > self.most_reads:
                raise TooManyReads
            yield triple


def run(graph, query, **options):
    """The answers, and the triples that were read."""
    graph.store.reads = 0
    rows = Counter(frozenset(row.items()) for row in graph.query(query, **options).bindings)
    return rows, graph.store.reads


class Optimized(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.graph = rdflib.Graph(CountingStore()).parse(data=hard_shapes.graph(), format="turtle")
        cls.summary = rdfcard.summarize(cls.graph, edges=300)

    def setUp(self):
        self.addCleanup(rdfcard.rdflib.restore, self.graph)

    def test_selective_parts_come_first(self):
        for patterns in [
            "?s :country :Common . ?s :badge :Rare",
            "?s :name ?n . ?s :country ?c VALUES ?n { 'n1' 'n2' }",
            "?s :name|:country ?n { ?s :badge :Rare }",
            "?u :chosen true OPTIONAL { ?d :topic :topic1 . ?u :wrote ?d }",
        ]:
            query = PREFIXES + f"SELECT * {{ {patterns} }}"
            rdfcard.rdflib.restore(self.graph)
            expected, before = run(self.graph, query)
            rdfcard.rdflib.optimize(self.graph, self.summary)
            rows, after = run(self.graph, query)
            self.assertEqual(rows, expected, patterns)
            self.assertTrue(rows and after <= before and after < hard_shapes.N / 3, f"{patterns}: {before} reads, then {after}")

    def test_other_graphs_are_untouched_and_none_is_kept_alive(self):
        query = prepareQuery(PREFIXES + "SELECT * { ?s :name ?n . ?s :country ?c FILTER(?n = 'n1') }")
        twin = rdflib.Graph(self.graph.store, self.graph.identifier)
        plain = run(twin, query)
        rdfcard.rdflib.optimize(self.graph, self.summary)
        self.assertLess(run(self.graph, query)[1], plain[1] * 0.6)
        self.assertEqual(run(twin, query), plain)
        passing = rdflib.Graph()
        summary = weakref.ref(rdfcard.rdflib.optimize(passing))
        del passing
        gc.collect()
        self.assertIsNone(summary())

    def test_prepared_queries_follow_their_bindings(self):
        query = prepareQuery(PREFIXES + "SELECT * { ?s ?p ?o . ?s ?q ?v }")
        common, rare = (EXAMPLE.country, EXAMPLE.Common), (EXAMPLE.badge, EXAMPLE.Rare)
        rdfcard.rdflib.optimize(self.graph, self.summary)
        for values in common + rare, rare + common:
            rows, reads = run(self.graph, query, initBindings=dict(zip("poqv", values)))
            self.assertTrue(rows and reads < hard_shapes.N / 3, reads)

    def test_odd_terms_and_later_changes(self):
        graph = rdflib.Graph(CountingStore())
        for term in rdflib.URIRef("relative"), rdflib.BNode("a b"), rdflib.Literal('"\n\0', lang="en"), rdflib.Literal(0):
            graph.add((EXAMPLE.s, EXAMPLE.p, term))
        self.assertEqual(rdfcard.rdflib.optimize(graph).info.triples, 4)
        graph.update(PREFIXES + "INSERT { ?s :new ?o } WHERE { ?s :p ?o . ?s :p 0 }")
        self.assertEqual(len(graph.query(PREFIXES + "SELECT * { ?s :new ?o . ?s :p ?o }")), 4)

    def compare(self, graph, queries):
        summary, changed, answered = rdfcard.rdflib.optimize(graph), 0, 0
        for query in queries:
            rdfcard.rdflib.restore(graph)
            graph.store.most_reads = 3000
            try:
                prepared = prepareQuery(query)
                expected, before = run(graph, prepared)
            except (Exception, TooManyReads):
                continue
            graph.store.most_reads = 10**9
            rdfcard.rdflib.optimize(graph, summary)
            rows, after = run(graph, prepared)
            with self.subTest(query):
                self.assertEqual(rows, expected)
            changed, answered = changed + (after != before), answered + bool(rows)
        self.assertTrue(changed > 2 and answered > len(queries) / 8, (changed, answered))

    def test_answers_never_change(self):
        maker = Queries(SEED)
        flat = lambda: PREFIXES + f"SELECT * {{ {maker.triple()} {maker.pick(maker.values, maker.triple)} {maker.triple()} FILTER({maker.condition(1)}) }}"
        graph = rdflib.Graph(CountingStore()).parse(data=random_graph(SEED), format="turtle")
        self.compare(graph, [make() for make in (maker.select_query, flat) for _ in range(RANDOM_QUERIES)])

    def test_answers_never_change_in_datasets(self):
        maker = DatasetQueries(SEED)
        for is_union in False, True:
            dataset = rdflib.Dataset(CountingStore(), default_union=is_union)
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                dataset.parse(data=random_dataset(SEED), format="trig")
            self.assertEqual(rdfcard.load(dataset).info.named_graphs, 4)
            # Without FROM, which rdflib would fetch.
            self.compare(dataset, [PREFIXES + maker.select(1) for _ in range(RANDOM_QUERIES)])


if __name__ == "__main__":
    logging.disable()
    warnings.filterwarnings("ignore", module="rdflib")
    warnings.filterwarnings("error", module="rdfcard")
    unittest.main(warnings=False)
