"""The values of expressions, against the standard, Python's arithmetic and Jena."""

import json
import random
import re
import sys
import unicodedata
from datetime import datetime, timedelta, timezone
from decimal import Context, Decimal, setcontext

from harness import SOURCE, CommandTest, main, needs_jena
from random_expressions import AWKWARD_GRAPH, Expressions
from random_queries import PREFIXES


def quoted(text):
    return json.dumps(text, ensure_ascii=False)


class Values(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_command("summarize", self.write("g.ttl", AWKWARD_GRAPH), "-o", "s.rcs")

    def count(self, query, *options):
        return int(self.run_command("count", "g.ttl", self.write("q.rq", PREFIXES + query), *options))

    def failing(self, conditions):
        workload = "query\n" + "".join(f"{PREFIXES}ASK {{ FILTER({condition}) }}\n" for condition in conditions)
        rows = self.run_json("eval", "s.rcs", self.write("w.tsv", workload), "--data", "g.ttl", "--strict")["queries"]
        return [condition for condition, row in zip(conditions, rows, strict=True) if not row["count"]]

    def expect_true(self, *conditions):
        self.assertEqual(self.failing(conditions), [])

    def expect_errors(self, *expressions):
        self.expect_true(*(f"COALESCE(isLiteral({expression}), 'error') = 'error'" for expression in expressions))

    def test_large_integers_are_told_apart(self):
        query = PREFIXES + "SELECT * { :x :number ?i FILTER(?i > 1e18 && ?i < 1e19 && ?i != 1234567890123456789) }"
        result = self.run_json("estimate", "s.rcs", "--data", "g.ttl", "-e", query)
        self.assertEqual((result["estimate"], result["counted"], result["proved_empty"]), (1, True, False))

    def test_exact_arithmetic(self):
        setcontext(Context(prec=500))
        rng, conditions = random.Random(1), []
        for _ in range(300):
            a, b = (Decimal(rng.randint(-(10 ** rng.randrange(45)), 10 ** rng.randrange(45))).scaleb(-rng.choice([0, 0, 3, 30])) for _ in "ab")
            conditions += [f"{a:f} + {b:f} = {a + b:f}", f"{a:f} - {b:f} = {a - b:f}", f"{a:f} * {b:f} = {a * b:f}"]
            conditions += [f"({a:f} < {b:f}) = {str(a < b).lower()}", f"FLOOR({a:f}) = {a.__floor__()}", f"CEIL({a:f}) = {a.__ceil__()}"]
            conditions += [f"ROUND({a:f}) = {(a + Decimal('.5')).__floor__()}", f"xsd:double({a:f}) = {float(a):.17e}"]
            if b:
                conditions += [f"{a * b:f} / {b:f} = {a:f}", f"ABS({a:f} / {b:f} - {(a / b).quantize(Decimal('1e-40')):f}) < {Decimal('6e-25'):f}"]
        self.expect_true(*conditions)

    def test_numbers(self):
        self.expect_true(
            "STR(1 / 3) = '0.333333333333333333333333'", "STR(4 / 2) = '2.0'", "STR(1e3 + 500) = '1.5E3'", "1 / -0e0 < 0", "1 / -(0e0) < 0",
            "!(0e0 / 0 > 1) && !(0e0 / 0 <= 1) && 0e0 / 0 != 0e0 / 0", "-0e0 = 0", "'0.1'^^xsd:float = 0.1", "'0.1'^^xsd:float != 0.1e0",
            "ROUND(0.49999999999999994e0) = 0", "ROUND(-2.5) = -2", "!isNumeric('128'^^xsd:byte)", "isNumeric('18446744073709551615'^^xsd:unsignedLong)",
            "0." + "0" * 400 + "1", "1" + "0" * 5000 + " > " + "9" * 5000, "4.9e-324 > 0", "1.7976931348623157e308 < 1e309",
        )
        self.expect_errors("1 / 0", "1 / 0.0", "'abc'^^xsd:integer + 1", "'-1'^^xsd:nonNegativeInteger + 1", "'x'^^:t <= 'x'^^:t")

    def test_sums_are_exact(self):
        query = "SELECT (1 AS ?one) {{ VALUES ?v {{ 9007199254740993 0.1 0.2 }} :x :duration ?any }} HAVING({})"
        self.assertEqual(self.count(query.format("SUM(?v) = 9 * 9007199254740993.3 && AVG(?v) = 3002399751580331.1")), 1)
        self.assertEqual(self.count(query.format("MAX(?v) = 9007199254740992")), 0)

    def test_moments(self):
        rng, conditions = random.Random(1), []
        for _ in range(200):
            zone = timezone(timedelta(minutes=15 * rng.randint(-56, 56)))
            start = datetime(2000, 1, 1, tzinfo=zone) + timedelta(days=rng.randint(-200000, 200000), microseconds=rng.randrange(10**11))
            micros = rng.randrange(10 ** rng.randrange(1, 17))
            end = (start + timedelta(microseconds=micros)).astimezone(timezone.utc)
            a, b, length = f"'{start.isoformat()}'^^xsd:dateTime", f"'{end.isoformat()}'^^xsd:dateTime", f"'PT{Decimal(micros).scaleb(-6):f}S'^^xsd:dayTimeDuration"
            conditions += [f"{a} + {length} = {b}", f"{b} - {length} = {a}", f"{b} - {a} = {length}", f"{a} <= {b}", f"DAY({a}) = {start.day}"]
        self.expect_true(*conditions)
        self.expect_true(
            "'2020-01-01T00:00:00.0000000000001Z'^^xsd:dateTime > '2020-01-01T00:00:00Z'^^xsd:dateTime",
            "STR('2020-01-31+02:00'^^xsd:date + 'P1M'^^xsd:yearMonthDuration) = '2020-02-29+02:00'",
            "STR('23:30:00'^^xsd:time + 'PT1H'^^xsd:dayTimeDuration) = '00:30:00'",
            "YEAR('1999-12-31T24:00:00'^^xsd:dateTime) = 2000", "YEAR('-13798000000-01-01T00:00:00Z'^^xsd:dateTime) = -13798000000",
            "'2020-05'^^xsd:gYearMonth < '2020-11'^^xsd:gYearMonth", "'P1M'^^xsd:duration != 'P30D'^^xsd:duration", "'P1M'^^xsd:duration < 'P32D'^^xsd:duration",
            "STR('P1D'^^xsd:dayTimeDuration + 'PT0.5S'^^xsd:dayTimeDuration) = 'P1DT0.5S'", "STR(1.5 * 'P1Y'^^xsd:yearMonthDuration) = 'P1Y6M'",
            "'P1D'^^xsd:dayTimeDuration / 'PT16H'^^xsd:dayTimeDuration = 1.5", "STR(TIMEZONE('2020-01-01-05:30'^^xsd:date)) = '-PT5H30M'",
        )
        self.expect_errors(
            "'2020-01-01'^^xsd:date = '2020-01-01Z'^^xsd:date", "'P1M'^^xsd:duration < 'P30D'^^xsd:duration", "YEAR('2021-02-29'^^xsd:date)",
            "HOURS('2020-01-01'^^xsd:date)", "'2020-01-01'^^xsd:date + 1", "'P1Y'^^xsd:dayTimeDuration * 2", "'PT'^^xsd:duration * 2",
        )

    def test_casts(self):
        self.expect_true(
            "xsd:string(1.50) = '1.5'", "xsd:string(1e0) = '1'", "xsd:string(1e7) = '1.0E7'", "xsd:string('1'^^xsd:boolean) = 'true'",
            "xsd:integer(' 12345678901234567891 ') = 12345678901234567891", "sameTerm(xsd:integer(-1.9e0), -1)", "xsd:integer(1e20) = 100000000000000000000",
            "sameTerm(xsd:int('007'), '7'^^xsd:int)", "xsd:boolean(0e0 / 0) = false", "xsd:decimal(true) = 1", "xsd:double('0.1'^^xsd:float) > 0.1",
            "STR(xsd:date('2020-03-01T23:00:00-05:00'^^xsd:dateTime)) = '2020-03-01-05:00'", "STR(xsd:dateTime('2020-03-01'^^xsd:date)) = '2020-03-01T00:00:00'",
            "STR(xsd:gMonthDay('2020-03-01'^^xsd:date)) = '--03-01'", "STR(xsd:dayTimeDuration('P1Y36DT25H'^^xsd:duration)) = 'P37DT1H'",
        )
        self.expect_errors("xsd:integer('1.5')", "xsd:byte(128)", "xsd:decimal('1e3')", "xsd:integer(1e0 / 0)", "xsd:date(1)", "xsd:double(:n1)", "xsd:boolean('yes')")

    def test_case_of_every_letter(self):
        letters = [chr(c) for c in range(32, sys.maxunicode) if unicodedata.category(chr(c)) != "Cn" and chr(c).upper() != chr(c).lower()]
        texts = [" ".join(letters[i : i + 8]) for i in range(0, len(letters), 8)] + ["ΟΔΟΣ ΣΑΣ.", "Σ", "ΑΣ'Α"]
        self.expect_true(*(f"UCASE({quoted(text)}) = {quoted(text.upper())} && LCASE({quoted(text)}) = {quoted(text.lower())}" for text in texts))

    def test_xpath_regular_expressions(self):
        found = [
            ("É", "é", "i"), ("é", r"^\w$", ""), ("٣", r"\d", ""), ("b", "[a-z-[aeiou]]", ""), ("e", "[a-z-[a-m-[e]]]", ""), ("abab", r"^(ab)\1$", ""),
            ("a\nb", "^b$", "m"), ("a\nb", "a.b", "s"), ("ab", "a b", "x"), ("a b", "a[ ]b", "x"), ("a.B", "A.b", "qi"), ("x:y-1", r"^\i\c*$", ""),
            ("ж", r"\p{IsCyrillic}", ""), ("a", r"[\P{IsGreek}]", ""), ("😀", "^.$", ""), ("\r\nb", "[^a]b", ""), (":", "[:a:]", ""), ("A b", r"(?i)\ba\b", ""),
        ]
        missed = [
            ("a\n", "a$", ""), ("a\rb", "a.b", ""), ("a\rb", "^b", "m"), ("e", "[a-z-[aeiou]]", ""), ("\u00a0", r"\s", ""), (" ", r"[\S]", ""),
            ("a", r"\p{Lu}", "i"), ("axb", "a.b", "q"), ("1x", r"^\i", ""), ("-", r"\w", ""),
        ]
        self.expect_true(*(f"{'!' * (case in missed)}REGEX({', '.join(map(quoted, case))})" for case in found + missed))
        self.expect_true(
            "REPLACE('abracadabra', 'a(.)', '$1$1') = 'bbrccddbbra'", r"REPLACE('a$b'@en, '\\$', '\\$\\\\') = 'a$\\b'@en",
            "REPLACE('ab', '(a)|(b)', '[$2$12]') = '[a2][b2]'", "REPLACE('a.b', '.', '$', 'q') = 'a$b'", r"REPLACE('é ü', '\\b', '|') = '|é| |ü|'",
        )
        self.expect_errors("REGEX('a', '(')", "REGEX('a', 'a', 'g')", "REGEX('a', '(*ANY)a')", "REGEX(1, '1')", "REPLACE('a', 'b*', 'c')", "REPLACE('a', 'a', '$')")

    def test_patterns_that_backtrack_get_the_right_answer(self):
        rng, conditions = random.Random(1), []
        for _ in range(150):
            atoms = [rng.choice(["a", "b", ".", "[ab]", "(a|bb)", "é"]) + rng.choice(["", "+", "*", "?", "{2,3}", "+?"]) for _ in range(3)]
            pattern, text = "".join(atoms) + rng.choice(["", "$"]), "".join(rng.choice("abé") for _ in range(6))
            conditions.append(f"{'' if re.match(pattern, text) else '!'}REGEX('{'x' * 60}!{text}', '^(x+)+y|!{pattern}')")
        self.expect_true(*conditions, f"!REGEX('{'a' * 5000}', '^(a+)+(b|c{{2,3}})$')", f"!REGEX('{'ab' * 50000}', '.*a.*b.*[cd]')")

    def test_a_pattern_that_would_stall_is_guessed_at(self):
        for name, call in ("REGEX", r"REGEX('{}!', '^(a+)+\\1$')"), ("REPLACE", "REPLACE('{}!', '(a+)+$', 'b') != ''"):
            query = PREFIXES + f"SELECT * {{ :x :duration ?d FILTER({call.format('a' * 60)}) }}"
            self.expect_failure(1, f"cannot count exactly with {name}", "count", "g.ttl", "-e", query)
            result = self.run_json("estimate", "s.rcs", "--data", "g.ttl", "-e", query)
            self.assertEqual((result["counted"], result["proved_empty"]), (False, False))

    def test_now_is_one_instant_that_can_be_set(self):
        query = "SELECT * { :x :moment ?m FILTER(?m < NOW()) }"
        self.assertEqual([self.count(query, "--now", now) for now in ("1970-06-01T00:00:00Z", "1900-01-01T00:00:00Z")], [1, 0])
        self.assertEqual(self.count(query), 9)
        self.assertEqual(self.count("SELECT DISTINCT (NOW() AS ?now) { ?s ?p ?o . ?t ?q ?r BIND(SHA512(CONCAT(STR(?o), STR(?r))) AS ?h) FILTER(?h != '') }"), 1)
        self.assertEqual(self.run_json("estimate", "s.rcs", "--data", "g.ttl", "--now", "1970-06-01T00:00:00Z", "-e", PREFIXES + query)["estimate"], 1)
        self.expect_failure(2, "such as 2026-01-31T12:00:00Z", "count", "g.ttl", "--now", "today", "-e", "ASK {}")

    def test_equal_values_of_different_terms_are_not_proved_absent(self):
        self.run_command("summarize", self.write("h.ttl", PREFIXES + ":a :p 1 . :b :q 1.0 ."), "-o", "h.rcs")
        self.assertFalse(self.run_json("estimate", "h.rcs", "-e", PREFIXES + "SELECT * { ?a :p ?x . ?b :q ?y FILTER(?x = ?y) }")["proved_empty"])

    @needs_jena
    def test_random_expressions_agree_with_jena(self):
        expressions = Expressions(1)
        queries = [expressions.query() for _ in range(600)]
        workload = "id\tshape\tcount\tquery\n" + "".join(f"q{i}\t-\t0\t{query}\n" for i, query in enumerate(queries))
        counted = self.run_jena(SOURCE / "experiments/jena/JenaCount.java", "g.ttl", self.write("w.tsv", workload), "reference")
        ours = self.run_json("eval", "s.rcs", self.write("u.tsv", "query\n" + "\n".join(queries)), "--data", "g.ttl", "--strict")["queries"]
        for query, row, line in zip(queries, ours, counted.splitlines()[1:], strict=True):
            self.assertEqual(row["count"], int(line.split("\t")[2]), query)
        self.assertGreater(sum(row["count"] > 0 for row in ours), 400)
        for options in [], ["--data", "g.ttl"]:
            rows = self.run_json("eval", "s.rcs", self.write("w.tsv", counted), "--strict", *options)["queries"]
            self.assertTrue(all(row["estimate"] or not row["count"] for row in rows))


if __name__ == "__main__":
    main()
