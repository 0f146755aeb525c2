"""S-expressions as nested tuples of token texts. The checker shares no code with the product."""

import re
from collections.abc import Mapping
from typing import TypeAlias

SExpr: TypeAlias = "str | tuple[SExpr, ...]"

TOKEN = re.compile(r';[^\n]*|([()]|"(?:[^"]|"")*"|\|[^|]*\||[^\s()";|]+)')
PLAIN_SYMBOL = re.compile(r"\|([A-Za-z~!@$%^&*_+=<>.?/-][\w~!@$%^&*+=<>.?/-]*)\|")
#: SyGuS 1.0's names, and those under which cvc5 prints a division by a constant.
RENAMED = {"str.to.int": "str.to_int", "int.to.str": "str.from_int", "div_total": "div", "mod_total": "mod"}


def parse(text: str) -> list[SExpr]:
    """Reads text, rewriting SyGuS 1.0's operator names and negative numerals as SyGuS 2.1 has them."""
    stack: list[list[SExpr]] = [[]]
    for token in filter(None, TOKEN.findall(text)):
        if token == "(":
            stack.append([])
        elif token == ")":
            if len(stack) == 1:
                raise ValueError("unbalanced parentheses")
            done = tuple(stack.pop())
            stack[-1].append(done)
        elif re.fullmatch(r"-\d+", token):
            stack[-1].append(("-", token[1:]))
        else:
            plain = PLAIN_SYMBOL.fullmatch(token)
            stack[-1].append(plain[1] if plain else RENAMED.get(token, token))
    return stack[0]


def show(expr: SExpr) -> str:
    return expr if isinstance(expr, str) else f"({' '.join(map(show, expr))})"


def items(expr: SExpr) -> tuple[SExpr, ...]:
    if isinstance(expr, str):
        raise TypeError(f"expected a list, found {expr}")
    return expr


def without_lets(expr: SExpr, scope: Mapping[str, SExpr] | None = None) -> SExpr:
    scope = scope or {}
    if isinstance(expr, str):
        return scope.get(expr, expr)
    if expr[:1] == ("let",):
        bound = {show(name): without_lets(value, scope) for name, value in map(items, items(expr[1]))}
        return without_lets(expr[2], {**scope, **bound})
    return expr if expr[:1] == ("_",) else tuple(without_lets(part, scope) for part in expr)


def is_literal(expr: SExpr) -> bool:
    if isinstance(expr, str):
        return expr in ("true", "false") or expr[0] in '"#0123456789'
    return expr[0] in ("_", "fp") or (expr[0] == "-" and len(expr) == 2 and show(expr[1])[0].isdigit())


def size(expr: SExpr) -> int:
    """The operators and leaves of a term without lets, written out as a tree."""
    known: dict[int, int] = {}

    def count(part: SExpr) -> int:
        if isinstance(part, str) or is_literal(part):
            return 1
        if id(part) not in known:
            known[id(part)] = 1 + sum(map(count, part[1:]))
        return known[id(part)]

    return count(expr)
