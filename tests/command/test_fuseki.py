"""The plugin inside a Fuseki server, which listens on loopback only."""

import re
import socket
import subprocess
import time
import urllib.error
import urllib.parse
import urllib.request
from concurrent.futures import ThreadPoolExecutor

from harness import PREFIX, main
from jena import Jena5, Jena6, JenaTest
from pairs import PAIR_QUERY, PAIRS, outer_variable

SERVICE = """
[] a fuseki:Service ; fuseki:name "{name}" ;
  fuseki:endpoint [ fuseki:operation fuseki:query ], [ fuseki:operation fuseki:update ] ;
  fuseki:dataset [ a tdb2:DatasetTDB2 ; tdb2:location "{name}" ; ja:context [ ja:cxtName "rdfcard:{setting}" ; ja:cxtValue "{value}" ] ] .
"""
CONFIGURATION = (
    """PREFIX fuseki: <http://jena.apache.org/fuseki#> PREFIX tdb2: <http://jena.apache.org/2016/tdb#>
PREFIX ja: <http://jena.hpl.hp.com/2005/11/Assembler#>"""
    + SERVICE.format(name="analyzed", setting="refresh", value="0.2")
    + SERVICE.format(name="mirrored", setting="summary", value="mirrored.rcs")
)
MIRRORED_QUERY = PREFIX + "SELECT ?a ?b { ?b :few ?x . ?a :many ?x }"
MANY_MORE = "".join(f":c{i} :few :y{i} . " for i in range(9000))


class Fuseki5(Jena5, JenaTest):
    def setUp(self):
        super().setUp()
        self.run_jena("tdb2.tdbloader", "--loc", "analyzed", self.write("g.ttl", PAIRS))
        self.run_jena("analyze", "--loc", "analyzed", "--edges", "77")
        self.run_jena("tdb2.tdbloader", "--loc", "mirrored", self.write("m.ttl", PAIRS + MANY_MORE))
        self.run_command("summarize", "m.ttl", "-o", "mirrored.rcs")
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        with open(self.folder / "log", "w") as log:
            arguments = ["--localhost", f"--port={self.port}", "--config", self.write("config.ttl", CONFIGURATION)]
            self.server = self.start_jena("org.apache.jena.fuseki.main.cmds.FusekiMainCmd", *arguments, stdout=log, stderr=subprocess.STDOUT)
        self.wait_for(self.is_up)

    def send(self, dataset, **form):
        request = urllib.request.Request(
            f"http://127.0.0.1:{self.port}/{dataset}", urllib.parse.urlencode(form).encode(), {"Accept": "text/tab-separated-values"}
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
            return response.read().decode()

    def is_up(self):
        try:
            return self.send("analyzed", query="SELECT * {}")
        except urllib.error.URLError:
            return False

    def wait_for(self, condition):
        deadline = time.monotonic() + 90
        while not condition():
            self.assertTrue(self.server.poll() is None and time.monotonic() < deadline, (self.folder / "log").read_text())
            time.sleep(0.2)

    def test_two_datasets_under_queries_and_updates(self):
        def outer(dataset, query):
            return outer_variable(self.send(dataset, query=query))

        def work(turn):
            if turn % 10 == 0:
                return self.send("analyzed", update=f"{PREFIX} INSERT {{ :new{turn} :near ?a }} WHERE {{ ?a :many ?x . :b0 :few ?x }}") and None
            return outer("analyzed", PAIR_QUERY) + outer("mirrored", MIRRORED_QUERY)

        # Jena alone would run both as they are written.
        self.assertEqual(work(1), "?b?a")
        with ThreadPoolExecutor(6) as pool:
            self.assertEqual({result for result in pool.map(work, range(90)) if result}, {"?b?a"})
        self.assertEqual(self.send("analyzed", query=PREFIX + "SELECT (COUNT(*) AS ?n) { ?s :near ?o }").split(), ["?n", "81"])
        self.assertEqual(outer("analyzed", PAIR_QUERY.replace("{", "FROM <urn:x-arq:DefaultGraph> {")), "?b")

        self.assertEqual(outer("analyzed", MIRRORED_QUERY), "?b")
        self.send("analyzed", update=f"{PREFIX} INSERT DATA {{ {MANY_MORE} }}")
        self.wait_for(lambda: outer("analyzed", MIRRORED_QUERY) == "?a")
        info = self.run_json("info", "analyzed/rdfcard.rcs")
        self.assertEqual(info["triples"], 902 + 81 + 9000)
        self.assertLessEqual(info["edges"], 77)
        self.assertIsNone(re.search("rdfcard|Exception", (self.folder / "log").read_text()))


class Fuseki6(Jena6, Fuseki5):
    pass


if __name__ == "__main__":
    main()
