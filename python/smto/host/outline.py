"""What each top-level statement of a cell defines and uses."""

from __future__ import annotations

import ast
import re
import symtable
from collections.abc import Iterator

from ..protocol.channel import Message
from .inertness import Inertness, setting_of
from .ipython import as_python

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
IMPORTS = (ast.Import, ast.ImportFrom)

REFLECTIVE = {"eval", "exec", "globals", "locals", "vars", "get_ipython"}

# After one of these, the names that it binds are certain to be the cell's own.
BINDERS = (*FUNCTIONS, *IMPORTS, ast.ClassDef, ast.Assign)


def outline(request: Message) -> Message:
    text = as_python(request["text"]) if request["isCell"] else request["text"]
    inertness = Inertness(dict(request["origins"]))
    statements = []
    bound: set[str] = set()
    early: set[str] = set()
    for node in ast.parse(text).body:
        table = symtable.symtable(ast.unparse(_Synchronous().visit(_copy(node))), "", "exec")
        statement = _statement(node, table, inertness)
        statements.append(statement)
        if statement["kind"] == "effect":
            early |= set(statement["uses"]) - bound
        if isinstance(node, BINDERS):
            bound |= _bound_in(_globals(table))
    used = {name for statement in statements for name in statement["uses"]}
    # Magics and `eval` take their code as strings.
    words = set(re.findall(r"[^\W\d]\w*", text)) if used & REFLECTIVE or re.search(r"\.(query|eval)\(", text) else set()
    free = early | (used - bound)
    origins = list(inertness.origins.items())
    return {"statements": statements, "free": sorted(free), "mentioned": sorted(words - free), "origins": origins}


def _statement(node: ast.stmt, table: symtable.SymbolTable, inertness: Inertness) -> Message:
    symbols = list(_globals(table))
    uses = {symbol.get_name() for symbol in symbols if symbol.is_referenced()} | _updated(node)
    inner = [symbol for child in table.get_children() for symbol in _globals(child, top=False)]
    binds = _bound_in(iter(table.get_symbols()))
    setting = setting_of(node)
    steers = {setting[0]} if setting and setting[1] != "version" else _mutated(node) & {"*"}
    return {
        "text": ast.unparse(node),
        "kind": "import" if isinstance(node, IMPORTS) else "constant" if _is_constant(node) else "effect",
        "defines": sorted(_bound_in(iter(symbols)) | _mutated(node)),
        "uses": sorted(uses),
        "inert": inertness.of(node, binds),
        "binds": sorted(binds | steers),
        "deferred": sorted({symbol.get_name() for symbol in inner if symbol.is_referenced()}),
    }


def _bound_in(symbols: Iterator[symtable.Symbol]) -> set[str]:
    return {symbol.get_name() for symbol in symbols if symbol.is_assigned() or symbol.is_imported()}


def _copy(node: ast.stmt) -> ast.AST:
    return ast.parse(ast.unparse(node))


class _Synchronous(ast.NodeTransformer):
    """A symbol table refuses `await` outside a function."""

    def visit_Await(self, node: ast.Await) -> ast.AST:
        return self.generic_visit(ast.Tuple([node.value], ast.Load()))


def _globals(table: symtable.SymbolTable, top: bool = True) -> Iterator[symtable.Symbol]:
    yield from (symbol for symbol in table.get_symbols() if top or symbol.is_global())
    for child in table.get_children():
        yield from _globals(child, top=False)


def _updated(root: ast.AST) -> set[str]:
    """`x += 1` reads x."""
    targets = (node.target for node in ast.walk(root) if isinstance(node, ast.AugAssign))
    return {target.id for target in targets if isinstance(target, ast.Name)}


def _mutated(root: ast.AST) -> set[str]:
    """The names whose members are assigned to, and "*" for `from m import *`."""
    names = set()
    for node in ast.walk(root):
        if isinstance(node, ast.alias) and node.name == "*":
            names.add("*")
        elif isinstance(node, (ast.Attribute, ast.Subscript)) and not isinstance(node.ctx, ast.Load):
            owner: ast.expr = node
            while isinstance(owner, (ast.Attribute, ast.Subscript)):
                owner = owner.value
            if isinstance(owner, ast.Name):
                names.add(owner.id)
    return names


def _is_constant(node: ast.AST | None) -> bool:
    if isinstance(node, FUNCTIONS):
        return not node.decorator_list and all(map(_is_constant, node.args.defaults + node.args.kw_defaults))
    if isinstance(node, (ast.Assign, ast.Expr)):
        return _is_constant(node.value) and not _mutated(node)
    if isinstance(node, ast.BinOp):
        return _is_constant(node.left) and _is_constant(node.right)
    if isinstance(node, ast.UnaryOp):
        return _is_constant(node.operand)
    return node is None or isinstance(node, (ast.Constant, ast.Lambda))
