"""Queries that engines are known to plan badly, each written in its worst order, and a graph for all."""

from harness import PREFIX

N = 1500


def graph():
    lines = [PREFIX]
    for i in range(N):
        lines += [
            f":l{i} :left1 :v{i % 50} ; :left2 :w{i % 150} .",
            f":r{i} :right1 :v{i % 50} ; :right2 :w{i % 150} .",
            *(f":l{i} :bridge :r{(i + 150 * k + k % 2) % N} ." for k in range(8)),
            f":s{i} :country :{'Common' if i % 10 else 'Other'} ; :badge :{'Rare' if i < 4 else f'b{i % 3}'} ; :name 'n{i}' .",
            f":fan{i} :follows :hub{i % 3} ; :city :c{i % 100} .",
            f":k{i} :step1 :m{i} . :m{i} :step2 :o{i} . :o{i} :step3 :t{i // 2} .",
            f":u{i} :wrote :d{i} ; :edited :d{(i + 1) % N} . :d{i} :topic :topic{i % 2} .",
            f":x{i} a :{'Small' if i < 5 else 'Large'} ; :link{i % 4} :x{(i * 7 + 9) % N} .",
        ]
    lines += [f":hub{i} :tiny :z ." for i in range(3)]
    lines += [f":y{i} :few :j{i} . :j{i} :middle :h{i} . :h{i} :alsoFew :q{i} ." for i in range(60)]
    lines += [f":j{i} :middle :h{i} ." for i in range(60, 400)]
    lines += [":u7 :chosen true . :u8 :chosen true ."]
    return "\n".join(lines)


QUERIES = {
    name: PREFIX + "SELECT * { " + patterns + " }"
    for name, patterns in {
        "two stars": "?l :bridge ?r . ?l :left1 :v0 . ?r :right1 :v0 . ?l :left2 :w0 . ?r :right2 :w0",
        "two constants": "?s :country :Common . ?s :name ?n . ?s :badge :Rare",
        "reverse fan-out": "?h :tiny :z . ?f :follows ?h . ?f :city :c7",
        "cross product": "?y :few ?j . ?h :alsoFew ?q . ?j :middle ?h",
        "union": "?u :chosen true { ?d :topic :topic1 . ?u :wrote ?d } UNION { ?d :topic :topic1 . ?u :edited ?d }",
        "bind": "BIND(:t5 AS ?t) ?k :step1 ?m . ?m :step2 ?o . ?o :step3 ?t",
        "two types": "?b a :Large . ?a a :Small . ?a ?p ?b",
    }.items()
}
