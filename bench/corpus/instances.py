"""Z3 rarely refutes a quantified floating-point formula by itself, but it does once it has the right instance."""

from typing import Any

import z3  # type: ignore[import-untyped]


def has_false_instance(formula: Any) -> bool:
    """Whether a universal formula simplifies to false at some point, whatever its free symbols are."""
    if not z3.is_quantifier(formula) or "fp." not in formula.sexpr():
        return False
    return any(z3.is_quantifier(part) and fails_somewhere(part) for part in z3.Tactic("qe-light")(formula)[0])


def fails_somewhere(formula: Any) -> bool:
    """Tries each variable at NaN, with the others where the atoms that mention no free symbol let it fail."""
    variables = [z3.FreshConst(formula.var_sort(i)) for i in range(formula.num_vars())]
    body = z3.substitute_vars(formula.body(), *reversed(variables))
    own = {variable.get_id() for variable in variables}
    required = z3.Tactic("simplify")(z3.Not(body))[0]
    solver = z3.Solver()
    solver.add(*(part for part in required if all(v.get_id() in own for v in z3.z3util.get_vars(part))))
    if solver.check() != z3.sat:
        return False
    point = [(variable, solver.model().eval(variable, model_completion=True)) for variable in variables]
    floats = [variable for variable in variables if z3.is_fp(variable)]
    instances = (z3.substitute(z3.substitute(body, (v, z3.fpNaN(v.sort()))), *point) for v in floats)
    return any(z3.is_false(z3.simplify(instance)) for instance in instances)
