"""Which statements only define things. When in doubt, one does not."""

from __future__ import annotations

import ast
import builtins
import re
from collections.abc import Iterable

DATA = "data"
"""The origin of plain data, which nothing that was there before holds."""
FUNCTION = "function"
UNKNOWN = "unknown"

PURE = re.compile(
    r"builtins\.(abs|all|any|bin|bool|bytes|chr|complex|dict|divmod|enumerate|float|frozenset|hex|int|len|list|max|min"
    r"|ord|pow|range|reversed|round|set|sorted|str|sum|tuple|zip|property|staticmethod|classmethod|object|\w*Error"
    r"|Exception)|(math|cmath|typing|enum|dataclasses|itertools|collections|string)\..*|fractions\.Fraction|re\.compile"
    r"|functools\.(cache|lru_cache|total_ordering|cached_property)|smto\.(oracle|BitVec|ask|add)"
)
"""What computes a value from its arguments, and changes nothing that an oracle could see."""

SETTINGS = ("exact", "native", "version")
"""The attributes of a function that tell us how to call it."""

OPERATIONS = (ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.IfExp, ast.JoinedStr, ast.FormattedValue, ast.Slice)
CONTAINERS = (ast.List, ast.Tuple, ast.Set, ast.Dict)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class Inertness:
    def __init__(self, above: dict[str, str]) -> None:
        """`above` holds the origin of each name that the cells above offer: DATA, or what was imported."""
        self.origins: dict[str, str] = {}
        self._above = above

    def of(self, node: ast.stmt, binds: Iterable[str]) -> bool:
        """Call it on each top-level statement in turn."""
        is_inert = self._is_definition(node)
        self.origins.update({**dict.fromkeys(binds, UNKNOWN), **self._origins_in(node, binds)})
        return is_inert

    def _origins_in(self, node: ast.stmt, binds: Iterable[str]) -> dict[str, str]:
        if isinstance(node, ast.Import):
            return {
                it.asname or it.name.split(".")[0]: it.name if it.asname else it.name.split(".")[0] for it in node.names
            }
        if isinstance(node, ast.ImportFrom):
            return {it.asname or it.name: f"{node.module}.{it.name}" for it in node.names}
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            return {node.name: FUNCTION}
        if isinstance(node, (ast.Assign, ast.AnnAssign)) and isinstance(node.value, ast.Lambda):
            return dict.fromkeys(binds, FUNCTION)
        if isinstance(node, (ast.Assign, ast.AnnAssign)) and self._is_value(node.value, own=True):
            return dict.fromkeys(binds, DATA)
        return {}

    def _is_definition(self, node: ast.stmt) -> bool:
        if isinstance(node, (ast.Import, ast.ImportFrom, ast.Pass)):
            return True
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            defaults = [*node.args.defaults, *node.args.kw_defaults]
            return all(map(self._is_pure, node.decorator_list)) and all(map(self._is_value, defaults))
        if isinstance(node, ast.ClassDef):
            heading = [*node.decorator_list, *node.bases]
            return not node.keywords and all(map(self._is_pure, heading)) and all(map(self._is_definition, node.body))
        if isinstance(node, ast.Expr):
            is_request = isinstance(node.value, ast.Call) and self._dotted(node.value.func).startswith("smto.")
            return isinstance(node.value, ast.Constant) or (is_request and self._is_value(node.value))
        if not isinstance(node, (ast.Assign, ast.AnnAssign)):
            return False
        if setting := setting_of(node):
            return self.origins.get(setting[0]) == FUNCTION and self._is_value(node.value)
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        if all(isinstance(target, ast.Name) for target in targets):
            return self._is_value(node.value)
        is_plain = not any(isinstance(it, (ast.Attribute, ast.Subscript)) for one in targets for it in ast.walk(one))
        return is_plain and self._is_value(node.value, own=True)

    def _is_value(self, node: ast.AST | None, own: bool = False, bound: frozenset[str] = frozenset()) -> bool:
        """Under `own` it must also be DATA, since it is about to be taken apart. `bound` are a comprehension's names."""

        def all_of(nodes: Iterable[ast.AST], strictly: bool = own, names: frozenset[str] = bound) -> bool:
            return all(self._is_value(it, strictly, names) for it in nodes if isinstance(it, ast.expr))

        if node is None or isinstance(node, ast.Constant) or self._is_pure_name(node):
            return True
        if isinstance(node, ast.Name):
            return not own or node.id in bound or self.origins.get(node.id, self._above.get(node.id)) == DATA
        if isinstance(node, ast.Lambda):
            return not own and all_of(node.args.defaults)
        if isinstance(node, (*OPERATIONS, *CONTAINERS)):
            return all_of(ast.iter_child_nodes(node))
        if isinstance(node, (ast.Subscript, ast.Starred, ast.Compare)):
            return all_of(ast.iter_child_nodes(node), True) and not self._may_grow(node)
        if isinstance(node, ast.Call):
            return self._is_pure_name(node.func) and all_of([*node.args, *(it.value for it in node.keywords)], True)
        if isinstance(node, COMPREHENSIONS):
            names = {it.id for loop in node.generators for it in ast.walk(loop.target) if isinstance(it, ast.Name)}
            parts = [part for loop in node.generators for part in (loop.iter, *loop.ifs)]
            return all_of([*ast.iter_child_nodes(node), *parts], True, bound | names)
        return False

    def _may_grow(self, node: ast.expr) -> bool:
        """Looking up a key may add it to a defaultdict of the cells above."""
        return isinstance(node, ast.Subscript) and isinstance(node.value, ast.Name) and node.value.id in self._above

    def _is_pure(self, node: ast.expr) -> bool:
        return self._is_value(node) and self._is_pure_name(node.func if isinstance(node, ast.Call) else node)

    def _is_pure_name(self, node: ast.AST) -> bool:
        return PURE.fullmatch(self._dotted(node)) is not None

    def _dotted(self, node: ast.AST) -> str:
        if isinstance(node, ast.Attribute):
            return f"{self._dotted(node.value)}.{node.attr}"
        if not isinstance(node, ast.Name):
            return UNKNOWN
        given = "smto" if node.id == "smto" else f"builtins.{node.id}" if hasattr(builtins, node.id) else UNKNOWN
        return self.origins.get(node.id, self._above.get(node.id, given))


def setting_of(node: ast.stmt) -> tuple[str, str] | None:
    """For `f.exact = True` and its like, the function and the attribute."""
    target = node.targets[0] if isinstance(node, ast.Assign) and len(node.targets) == 1 else None
    if isinstance(target, ast.Attribute) and isinstance(target.value, ast.Name) and target.attr in SETTINGS:
        return target.value.id, target.attr
    return None
