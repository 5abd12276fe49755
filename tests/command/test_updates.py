from harness import PREFIX, CommandTest, main, read_index

SUBCLASS = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"


class Updates(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("g.ttl", PREFIX + "".join(f":s{i} :p :o{i % 3} . " for i in range(10)))
        self.run_command("index", "g.ttl", "-o", "g.rci")
        self.run_command("summarize", "g.rci", "-o", "s.rcs")

    def estimate(self, patterns):
        return self.run_json("estimate", "s.rcs", "-e", PREFIX + "SELECT * { " + patterns + " }")["estimate"]

    def update_in_place(self, add="", remove=""):
        changes = "--add", self.write("add.ttl", PREFIX + add), "--remove", self.write("remove.ttl", PREFIX + remove)
        self.run_command("update", "s.rcs", "--data", "g.rci", *changes, "-o", "s.rcs", "--index", "g.rci")
        return self.run_json("info", "s.rcs")

    def test_summary_and_index_follow_and_the_drift_adds_up(self):
        info = self.update_in_place(add=":new :p :o0 . :s0 :p :o0 .", remove=":s1 :p :o1 . :s1 :p :absent .")
        self.assertEqual([info[key] for key in ("updates", "added_triples", "removed_triples", "placed_terms")], [1, 1, 1, 1])
        self.assertEqual((info["drift"], info["rebuild_advised"]), (0.2, False))
        self.assertEqual((self.estimate(":new :p ?o"), self.estimate(":s1 :p ?o")), (1, 0))
        info = self.update_in_place(add="".join(f":t{i} :p :o0 . " for i in range(8)))
        self.assertEqual((info["updates"], info["drift"], info["rebuild_advised"]), (2, 1, True))
        self.assertEqual((len(read_index(self.folder / "g.rci")), self.estimate("?s :p ?o")), (18, 18))

    def test_a_graph_may_be_emptied_and_filled_again(self):
        self.assertEqual(self.update_in_place(remove=(self.folder / "g.ttl").read_text())["triples"], 0)
        self.update_in_place(add="[] :q [] .")
        self.update_in_place(add="[] :q [] .")
        self.assertEqual(self.estimate("?s :q ?o"), 2)

    def test_what_follows_comes_and_goes_with_its_cause(self):
        self.write("g.ttl", PREFIX + f":a a :Cat . :Cat {SUBCLASS} :Pet .")
        self.run_command("summarize", "g.ttl", "--rdfs", "-o", "before.rcs")
        for option, triples, pets in ("--add", ":b a :Cat .", 2), ("--remove", ":a a :Cat .", 0):
            self.run_command("update", "before.rcs", "--data", "g.ttl", "--rdfs", option, self.write("c.ttl", PREFIX + triples), "-o", "s.rcs")
            self.assertEqual(self.estimate("?s a :Pet"), pets)

    def test_nothing_is_written_after_an_error(self):
        before = {path.name: path.read_bytes() for path in self.folder.iterdir()}
        good, bad = self.write("good.ttl", PREFIX + ":a :b :c ."), self.write("bad.ttl", PREFIX + ":a :b .")
        self.expect_failure(1, "s.rcs: this summary was made from other data", "update", "s.rcs", "--data", good, "--add", "g.ttl", "-o", "s.rcs")
        self.expect_failure(1, "bad.ttl:2", "update", "s.rcs", "--data", "g.rci", "--add", bad, "-o", "s.rcs", "--index", "g.rci")
        self.expect_failure(2, "g.ttl", "update", "s.rcs", "--data", "g.ttl", "--add", good, "-o", "s.rcs", "--index", "g.ttl")
        self.expect_failure(2, "g.rci", "update", "s.rcs", "--data", "g.rci", "--add", good, "-o", "g.rci")
        self.assertEqual(before, {name: (self.folder / name).read_bytes() for name in before})

    def test_files_that_belong_together_are_replaced_together(self):
        self.run_command("index", "g.ttl", "-o", "g.rci", "--keywords", "g.rck")
        added = self.write("added.ttl", PREFIX + ":a :b :c .")
        before = {path.name: path.read_bytes() for path in self.folder.iterdir()}
        update = "update", "s.rcs", "--data", "g.rci", "--add", added, "--keywords", "g.rck"
        for command in (
            [*update, "--index", "g.rci", "-o", "/dev/full"],
            [*update, "--index", "/dev/full", "-o", "s.rcs"],
            ["index", added, "-o", "g.rci", "--keywords", "/dev/full"],
        ):
            self.expect_failure(1, "/dev/full: cannot write: No space left", *command)
            self.assertEqual(before, {path.name: path.read_bytes() for path in self.folder.iterdir()})


if __name__ == "__main__":
    main()
