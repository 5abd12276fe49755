from harness import PREFIX, SOURCE, CommandTest, main

SPACE = PREFIX + """
:apollo11 a :SpaceMission ; :name "Apollo 11" ; :crew :neil, :buzz ; :booster [ :name "Saturn V" ] .
:gemini8 a :SpaceMission ; :crew :neil .
:neil :name "Neil Armstrong" .
:buzz :name "Buzz Aldrin" .
:louis :name "Louis Armstrong" .
"""


class Search(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("g.ttl", SPACE)

    def roots(self, *arguments):
        return [(answer["root"], answer["score"]) for answer in self.run_json("search", *arguments)["answers"]]

    def test_an_answer_is_a_tree_and_a_query_with_its_count(self):
        expected = """\
1. score 1
    ex:apollo11
    ├─ a ex:SpaceMission  [mission]
    └─ ex:crew ex:neil
       └─ ex:name "Neil Armstrong"  [armstrong]

    # 2 answers
    PREFIX ex: <http://example.org/>
    SELECT * {
      ?root ex:crew ?n1 .
      ?root a ex:SpaceMission .
      ?n1 ex:name "Neil Armstrong" .
    }
"""
        self.assertEqual(self.run_command("search", "g.ttl", "mission", "armstrong", "MISSION", "-k", 1), expected)

    def test_each_query_has_its_answer(self):
        self.run_command("summarize", "g.ttl", "-o", "s.rcs")
        for keywords in ["saturn v", "aldrin", "gemini"], ["crew", "buzz"], ["booster", "crew"], ["gemini8"], ["apollo", "11"]:
            result = self.run_json("search", "g.ttl", *keywords, "-k", 9)
            self.assertEqual(len(result["answers"]), 5, keywords)
            self.assertEqual(self.run_json("search", "g.ttl", *keywords, "-k", 9, "--method=summ", "--summary=s.rcs"), {**result, "method": "summ"})
            for answer in result["answers"]:
                self.assertEqual(sum(match["distance"] for match in answer["matches"]), answer["score"])
                self.assertEqual(answer["estimate"], int(self.run_command("count", "g.ttl", "-e", answer["sparql"])))
                self.assertGreater(answer["estimate"], 0)

    def test_text_from_the_data_stays_text(self):
        self.write("g.nt", '<x:a%7Db> <x:p> "odd \\" } \\\\u0022 \\u001B[2J\\n# %s" .\n')
        (answer,) = self.run_json("search", "g.nt", "odd", "b")["answers"]
        self.assertEqual((answer["estimate"], len(answer["tree"].splitlines())), (1, 2))
        self.assertNotIn("\x1b", answer["tree"] + answer["sparql"])

    def test_a_long_path_is_found(self):
        self.write("g.ttl", PREFIX + ":s :p ('first' " + "0 " * 3000 + "'last') .")
        self.assertEqual([score for _, score in self.roots("g.ttl", "first", "last", "-k", 1, "--method=summ")], [3001])
        self.assertIn("query has no estimate", self.stderr)

    def test_the_cause_of_no_answer_is_named(self):
        result = self.run_json("search", "g.ttl", "armstrong", "gagarin", "vostok 1")
        self.assertEqual((result["unmatched"], result["answers"]), (["gagarin", "vostok 1"], []))
        self.assertIn('nothing in the graph matches "gagarin"', self.stderr)
        self.assertEqual(self.roots("g.ttl", "louis", "saturn"), [])
        self.assertIn("nothing connects", self.stderr)
        self.assertEqual(self.roots(self.write("empty.nt", ""), "word", "--method=summ"), [])
        self.expect_failure(1, "at most 32 keywords", "search", "g.ttl", *range(33))
        self.expect_failure(1, "keyword 2 is not UTF-8", "search", "g.ttl", "a", "caf\udce9")

    def test_a_saved_index_follows_updates(self):
        self.run_command("index", "g.ttl", "-o", "g.rci", "--keywords", "g.rck", "--alpha", 2)
        self.run_command("summarize", "g.rci", "-o", "s.rcs")
        self.assertEqual(self.run_json("info", "g.rck")["alpha"], 2)
        changes = "--add", self.write("add.ttl", PREFIX + ":louis :plays :trumpet ; :met :buzz ."), "--remove", self.write("cut.ttl", PREFIX + ":gemini8 :crew :neil .")
        self.run_command("update", "s.rcs", "--data", "g.rci", *changes, "-o", "s.rcs", "--index", "g.rci", "--keywords", "g.rck")
        saved = "--keywords", "g.rck", "--method", "summ", "-k", 1
        self.assertEqual([score for _, score in self.roots("g.rci", "trumpet", "saturn", *saved)], [4])
        self.assertEqual(self.roots("g.rci", "gemini", "neil", *saved), [])
        self.expect_failure(1, "g.rck: this search index was made from other data", "search", "g.ttl", "neil", *saved)
        self.expect_failure(2, "name the same file", "index", SOURCE / "examples/rail.ttl", "-o", "new", "--keywords", "./new")


if __name__ == "__main__":
    main()
