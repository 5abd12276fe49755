"""Random filters over values that are easy to get wrong.

They keep clear of where Jena 4.5 departs from XPath, which test_expressions.py covers: it orders NaN
and -0, casts by the lexical form, drops fractions from sums of durations, lets \\p{Lu} ignore case,
has no answer to P1M != P30D, and takes a term of an unknown type to be at most itself.
"""

import random

from random_queries import PREFIXES

NUMBERS = [
    "0", "1", "-7", "'007'^^xsd:integer", "'+5'^^xsd:int", "9007199254740992", "9007199254740993", "1234567890123456789",
    "1234567890123456790", "-123456789012345678901234567890", "0.1", "0.2", "0.3", "-2.5", "2.5", "1.0", "0.0",
    "0.30000000000000000001", "9007199254740992.5", "1e0", "0.1e0", "2.5e0", "1e30", "9.007199254740992e15",
    "'0.125'^^xsd:float", "'16777216'^^xsd:float", "16777217", "'127'^^xsd:byte",
]
MOMENTS = [f"'{text}'^^xsd:dateTime" for text in [
    "2020-03-01T00:00:00Z", "2020-02-29T19:00:00-05:00", "2020-03-01T00:00:00", "2020-03-01T13:59:00", "2020-03-02T14:01:00",
    "2020-03-01T00:00:00.000000001Z", "2020-03-01T00:00:00.000000002Z", "2020-01-31T23:30:15.5+05:30", "1969-12-31T23:59:59-14:00",
]]
DATES = [f"'{text}'^^xsd:date" for text in ["2020-03-01", "2020-03-01Z", "2020-03-01+02:00", "2020-01-31", "2019-12-31-08:00"]]
DURATIONS = [f"'{text}'^^xsd:dayTimeDuration" for text in ["P1D", "PT24H", "PT1S", "-PT36H", "P40D"]] + [
    f"'{text}'^^xsd:yearMonthDuration" for text in ["P1M", "P1Y", "P12M", "-P13M"]
]
TEXTS = [
    "''", "'a'", "'Ab c'", "'Straße'@de", "'STRASSE'@de", "'ΟΔΟΣ'@el", "'École'@fr", "'école'", "'b'@en", "'b'@en-gb", "'12'", "'1.50'",
    "'true'", "'a\\nb'", "'x.y/z'", "'2020-03-01T00:00:00Z'", "'日本語'@ja",
]
OTHERS = [
    "true", "false", "'1'^^xsd:boolean", ":n1", "'INF'^^xsd:double", "'0.1'^^xsd:float",
    "'abc'^^xsd:integer", "'300'^^xsd:byte", "'1.5'^^xsd:integer", "'2021-02-30'^^xsd:date",
    "'x'^^:type", "'y'^^:type", "'12:00:00Z'^^xsd:time", "'13:00:00+01:00'^^xsd:time",
]
KINDS = {
    "number": NUMBERS, "moment": MOMENTS, "day": MOMENTS + DATES, "duration": DURATIONS, "text": TEXTS, "castable": NUMBERS + TEXTS,
    "known": NUMBERS + MOMENTS + DATES + DURATIONS + TEXTS, "any": NUMBERS + MOMENTS + DATES + DURATIONS + TEXTS + OTHERS,
}
PATTERNS = ["^[a-e]", "É", "\\\\p{L}{5}", "\\\\d+\\\\.\\\\d", "(.)\\\\1", "a.b", "^b", "ß|ς", "[^a-z]", "\\\\s\\\\S"]

AWKWARD_GRAPH = PREFIXES + "".join(f":x :{kind} {value} .\n" for kind, values in KINDS.items() for value in values)


class Expressions:
    def __init__(self, seed):
        self.pick = random.Random(seed).choice

    def comparison(self):
        return self.pick(["=", "!=", "<", "<=", ">", ">="])

    def number(self, depth):
        if not depth:
            return self.pick(["?a", "?b", "?a", "?b", self.pick(NUMBERS)])
        inner = self.number(depth - 1)
        return self.pick([
            *[f"({inner} {self.pick('+-*')} {self.number(0)})"] * 3,
            f"({inner} / {self.pick(['3', '-0.7', '1024', '4e0'])})",
            f"{self.pick(['ABS', 'CEIL', 'FLOOR', 'xsd:double'])}({inner})",
        ])

    def text(self, depth):
        if not depth:
            return self.pick(["?a", "?b"])
        inner = self.text(depth - 1)
        return self.pick([
            f"{self.pick(['LCASE', 'UCASE', 'STR', 'ENCODE_FOR_URI', 'LANG'])}({inner})",
            f"{self.pick(['MD5', 'SHA1', 'SHA256', 'SHA384', 'SHA512'])}(STR({inner}))",
            f"{self.pick(['CONCAT', 'STRBEFORE', 'STRAFTER'])}({inner}, {self.text(0)})",
            f"SUBSTR({inner}, {self.pick(['2', '1, 2', '0, 3'])})",
            f"REPLACE({inner}, '{self.pick(PATTERNS)}', '{self.pick(['', '-', '$0$0'])}', '{self.pick(['', 'i', 's'])}')",
        ])

    def filter(self):
        """Gives the kinds of ?a and ?b, and a condition on them."""
        compared, pick = self.comparison(), self.pick
        field = pick(["YEAR", "MONTH", "DAY", "TZ"])
        return pick([
            ("any", "known", f"?a {compared} ?b"),
            ("any", "any", f"?a {pick(['IN', 'NOT IN'])} (?b, {pick(KINDS['any'])})"),
            ("castable", "number", f"{pick(['xsd:decimal', 'xsd:double'])}(?a) {compared} ?b"),
            ("any", "any", "isNumeric(?a) && DATATYPE(?a * 1) = DATATYPE(?b)"),
            *[("number", "number", f"{self.number(pick([1, 2]))} + 0 {compared} {self.number(pick([0, 1]))} + 0")] * 4,
            ("day", "day", f"{field}(?a) {compared} {field}(?b)"),
            ("moment", "duration", f"?a {pick('+-')} ?b {compared} {pick(MOMENTS)}"),
            ("day", "day", f"TZ(?a) != '' && TZ(?b) != '' && ?a - ?b {compared} {pick(DURATIONS[:5])}"),
            ("duration", "duration", f"DATATYPE(?a) = DATATYPE(?b) && ?a {pick('+-')} ?b {compared} ?b"),
            *[("text", "text", f"{self.text(pick([1, 2]))} {compared} {self.text(pick([0, 1]))}")] * 3,
            ("text", "text", f"{pick(['CONTAINS', 'STRSTARTS', 'STRENDS'])}({self.text(1)}, {self.text(pick([0, 1]))})"),
            ("text", "text", f"REGEX({self.text(pick([0, 1]))}, '{pick(PATTERNS)}', '{pick(['', 'i', 's', 'm', 'im'])}')"),
        ])

    def query(self):
        first, second, condition = self.filter()
        return f"{PREFIXES}SELECT * {{ :x :{first} ?a . :x :{second} ?b FILTER({self.pick(['', '', '!'])}({condition})) }}"
