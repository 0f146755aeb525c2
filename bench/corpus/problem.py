"""A benchmark file, taken apart far enough to check an answer to it."""

from dataclasses import dataclass, field
from pathlib import Path

from sexpr import SExpr, items, parse, show


@dataclass(frozen=True)
class SynthFun:
    name: str
    parameters: SExpr
    sort: SExpr
    #: (nonterminal, sort, rules) for each nonterminal, the start symbol first.
    grammar: tuple[SExpr, ...]


@dataclass(frozen=True)
class Oracle:
    name: str
    executable: str
    parameters: tuple[SExpr, ...]
    sort: SExpr

    @property
    def takes_function(self) -> bool:
        return any(sort[:1] == ("->",) for sort in self.parameters)


@dataclass
class Problem:
    path: Path
    #: In SyGuS 2.1 or SMT-LIB, with each inv-constraint also written out in `constraints`.
    commands: list[tuple[SExpr, ...]] = field(default_factory=list)
    functions: dict[str, SynthFun] = field(default_factory=dict)
    oracles: dict[str, Oracle] = field(default_factory=dict)
    #: (name, sort) of each universal variable.
    variables: list[SExpr] = field(default_factory=list)
    assumptions: list[SExpr] = field(default_factory=list)
    #: Constraints or assertions.
    constraints: list[SExpr] = field(default_factory=list)

    @property
    def has_invariant(self) -> bool:
        return any(command[0] == "inv-constraint" for command in self.commands)


def load(path: Path) -> Problem:
    problem = Problem(path)
    for command in map(upgraded, map(items, parse(path.read_text(encoding="utf-8")))):
        problem.commands.append(command)
        keyword, *rest = command
        if keyword == "synth-fun":
            grammar = items(rest[4]) if len(rest) > 3 else ()
            problem.functions[show(rest[0])] = SynthFun(show(rest[0]), rest[1], rest[2], grammar)
        elif keyword == "declare-oracle-fun":
            problem.oracles[show(rest[0])] = oracle_of(rest)
        elif keyword == "declare-var":
            problem.variables.append(tuple(rest))
        elif keyword == "assume":
            problem.assumptions.append(rest[0])
        elif keyword in ("constraint", "assert"):
            problem.constraints.append(rest[0])
        elif keyword == "inv-constraint":
            add_invariant(problem, *rest)
    return problem


def upgraded(command: tuple[SExpr, ...]) -> tuple[SExpr, ...]:
    """The SyGuS 2.1 form of a command of SyGuS 1.0 or 2.0."""
    if command[0] == "synth-inv":
        command = ("synth-fun", command[1], command[2], "Bool", *command[3:])
    if command[0] == "synth-fun" and len(command) == 5:
        declarations = tuple(items(group)[:2] for group in items(command[4]))
        command = (*command[:4], declarations, command[4])
    return command


def oracle_of(rest: list[SExpr]) -> Oracle:
    name, executable, parameters, sort = rest
    if not isinstance(executable, str):
        raise NotImplementedError("the checker calls executables in Delphi's dialect only")
    sorts = tuple(p[1] if isinstance(p, tuple) and p[0] not in ("_", "->") else p for p in items(parameters))
    return Oracle(show(name), executable, sorts, sort)


def add_invariant(problem: Problem, inv: SExpr, pre: SExpr, trans: SExpr, post: SExpr) -> None:
    sorts = [parameter[1] for parameter in items(problem.functions[show(inv)].parameters)]
    now, then = ([f"|{when} {show(inv)} {i}|" for i in range(len(sorts))] for when in ("now", "then"))
    problem.variables += zip(now + then, sorts + sorts, strict=True)
    problem.constraints += [
        ("=>", (pre, *now), (inv, *now)),
        ("=>", ("and", (inv, *now), (trans, *now, *then)), (inv, *then)),
        ("=>", (inv, *now), (post, *now)),
    ]
