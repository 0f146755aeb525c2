"""Judges a solver's answer independently of the product."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import z3  # type: ignore[import-untyped]
from finite import Cyclic, exists_for_all, general_term
from grammar import derives
from instances import has_false_instance
from modulo import SECONDS, run_oracle, satisfiable
from problem import Problem
from sexpr import SExpr, items, parse, show, size, without_lets

Status = Literal["solved", "infeasible", "unsolved", "unconfirmed", "wrong"]


@dataclass(frozen=True)
class Judgement:
    status: Status
    note: str = ""
    size: int | None = None


def judge(problem: Problem, output: str) -> Judgement:
    try:
        replies = parse(output)
        verdict = replies[0] if replies else "unknown"
        if verdict in ("unknown", "fail") or verdict[:1] == ("error",):
            return Judgement("unsolved", show(verdict)[:200])
        if verdict == "infeasible":
            return judge_infeasible(problem)
        if verdict == "unsat":
            return refuted(problem, [z3.And(formulas(problem, {}, problem.constraints))], "it is satisfiable")
        definitions = {show(d[1]): items(d) for d in items(replies[1] if verdict == "sat" else verdict)}
        return judge_definitions(problem, definitions)
    except (ValueError, TypeError, IndexError, z3.Z3Exception) as error:
        return Judgement("wrong", f"unreadable or ill-sorted: {error}"[:200])


def judge_definitions(problem: Problem, definitions: Mapping[str, tuple[SExpr, ...]]) -> Judgement:
    """A model or a solution is right if no constraint can be false under it."""
    total = 0
    for name, function in problem.functions.items():
        if name not in definitions or definitions[name][2:4] != (function.parameters, function.sort):
            return Judgement("wrong", f"{name} is missing or has another signature")
        body = without_lets(definitions[name][4])
        if function.grammar and not derives(function, body):
            return Judgement("wrong", f"{name} is not in its grammar")
        # With nothing else declared, Z3 refuses a body that reaches for an oracle or a universal variable.
        if not function.grammar:
            z3.parse_smt2_string(show(definitions[name]))
        total += size(body)
    premise = ("and", "true", *problem.assumptions)
    violations = [("and", premise, ("not", judged(problem, definitions, c))) for c in problem.constraints]
    parsed = formulas(problem, definitions, violations)
    open_ones = [formula for formula in parsed if not z3.is_false(z3.simplify(formula))]
    judgement = refuted(problem, open_ones, "a constraint fails")
    return Judgement(judgement.status, judgement.note, total or None)


def judged(problem: Problem, definitions: Mapping[str, SExpr], term: SExpr) -> SExpr:
    """Replaces each application of an oracle to a synthesized function by the oracle's answer."""
    if isinstance(term, str) or not problem.oracles or not term:
        return term
    oracle = problem.oracles.get(show(term[0]))
    if oracle and oracle.takes_function:
        return run_oracle(problem, oracle, [show(definitions[show(name)]) for name in term[1:]])
    return tuple(judged(problem, definitions, part) for part in term)


def refuted(problem: Problem, each: Sequence[Any], complaint: str) -> Judgement:
    """It stops at the first formula that it cannot decide, since each of dozens more might take as long."""
    for formula in each:
        verdict = satisfiable(problem, formula)
        if verdict is None:
            return Judgement("unconfirmed", "the checker ran out of time")
        if verdict:
            return Judgement("wrong", complaint)
    return Judgement("solved")


def judge_infeasible(problem: Problem) -> Judgement:
    """Confirms that no terms of finite grammars will do, or else no functions at all, whatever the oracles are."""
    feasible = has_finite_solution(problem)
    if feasible is not None:
        return Judgement("wrong", "a solution exists") if feasible else Judgement("infeasible")
    premise = ("and", "true", *problem.assumptions)
    clauses = [("=>", premise, c) if problem.assumptions else c for c in problem.constraints]
    solver = z3.SolverFor("HORN") if problem.has_invariant else z3.Solver()
    solver.set(timeout=1000 * SECONDS)
    universals = formulas(problem, {}, [("=", v[0], v[0]) for v in problem.variables])
    variables = [equation.arg(0) for equation in universals]
    closed = [z3.ForAll(variables, clause) if variables else clause for clause in formulas(problem, {}, clauses)]
    if not problem.has_invariant and any(map(has_false_instance, closed)):
        return Judgement("infeasible")
    solver.add(*closed)
    verdict = solver.check()
    if verdict == z3.unsat:
        return Judgement("infeasible")
    unrestricted = not problem.oracles and not any(f.grammar for f in problem.functions.values())
    if verdict == z3.sat and unrestricted and problem.has_invariant:
        return Judgement("wrong", "an invariant exists")
    return Judgement("unconfirmed", "infeasible, which the checker could not prove")


def has_finite_solution(problem: Problem) -> bool | None:
    if problem.oracles or not all(function.grammar for function in problem.functions.values()):
        return None
    unknowns: list[SExpr] = []
    try:
        definitions: dict[str, SExpr] = {
            name: ("define-fun", name, f.parameters, f.sort, general_term(f, unknowns))
            for name, f in problem.functions.items()
        }
    except Cyclic:
        return None
    symbols = [*unknowns, *problem.variables]
    claim = ("=>", ("and", "true", *problem.assumptions), ("and", "true", *problem.constraints))
    mentions = [("=", symbol[0], symbol[0]) for symbol in symbols]
    formula, *equations = formulas(replace(problem, variables=symbols), definitions, [claim, *mentions])
    constants = [equation.arg(0) for equation in equations]
    return exists_for_all(formula, constants[: len(unknowns)], constants[len(unknowns) :])


def formulas(problem: Problem, definitions: Mapping[str, SExpr], terms: Sequence[SExpr]) -> list[Any]:
    """Reads terms in the problem's scope, in which `definitions` take the place of declarations."""
    script: list[SExpr] = [("declare-const", *items(variable)) for variable in problem.variables]
    for command in problem.commands:
        keyword, name = command[0], show(command[1]) if len(command) > 1 else ""
        if keyword in ("synth-fun", "declare-fun", "declare-const") and name in definitions:
            script.append(definitions[name])
        elif keyword == "synth-fun":
            script.append(("declare-fun", name, tuple(p[1] for p in items(command[2])), command[3]))
        elif keyword == "declare-oracle-fun" and not problem.oracles[name].takes_function:
            script.append(("declare-fun", name, problem.oracles[name].parameters, problem.oracles[name].sort))
        elif keyword in ("define-fun", "define-fun-rec", "define-sort", "declare-fun", "declare-const"):
            script.append(command)
    script += [("assert", term) for term in terms]
    macros = {show(command[1]) for command in problem.commands if command[0] == "define-fun"}
    return list(z3.parse_smt2_string("\n".join(show(renamed(command, macros)) for command in script)))


def renamed(expr: SExpr, macros: set[str]) -> SExpr:
    """Files define names that Z3 has built in, such as `implies`, so every macro gets a new one."""
    if isinstance(expr, str):
        return f"|macro {expr.strip('|')}|" if expr in macros else expr
    return tuple(renamed(part, macros) for part in expr)
