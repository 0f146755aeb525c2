"""Whether a grammar derives a term."""

from problem import SynthFun
from sexpr import SExpr, is_literal, items, show

BITS_PER_DIGIT = {"#x": 4, "#b": 1}


def canonical(expr: SExpr) -> SExpr:
    """One spelling for each bit-vector literal."""
    if isinstance(expr, str) and expr[:2] in BITS_PER_DIGIT:
        bits = BITS_PER_DIGIT[expr[:2]]
        return ("_", f"bv{int(expr[2:], 2**bits)}", str(bits * (len(expr) - 2)))
    return expr


def derives(function: SynthFun, body: SExpr) -> bool:
    rules = {show(group[0]): items(group[2]) for group in function.grammar}
    known: dict[tuple[str, int], bool] = {}

    def from_nonterminal(name: str, term: SExpr) -> bool:
        if (name, id(term)) not in known:
            reached = [name]
            for nonterminal in reached:
                reached += [r for r in rules[nonterminal] if isinstance(r, str) and r in rules and r not in reached]
            proper = [rule for nonterminal in reached for rule in rules[nonterminal] if rule not in rules]
            known[name, id(term)] = any(matches(rule, term) for rule in proper)
        return known[name, id(term)]

    def matches(rule: SExpr, term: SExpr) -> bool:
        if isinstance(rule, str) and rule in rules:
            return from_nonterminal(rule, term)
        if rule[:1] == ("Constant",):
            return is_literal(term)
        if rule[:1] == ("Variable",):
            return (term, rule[1]) in items(function.parameters)
        if isinstance(rule, str) or isinstance(term, str) or rule[0] == "_":
            return canonical(rule) == canonical(term)
        return len(rule) == len(term) and rule[0] == term[0] and all(map(matches, rule[1:], term[1:]))

    return from_nonterminal(show(function.grammar[0][0]), body)
