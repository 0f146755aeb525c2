"""The solvers that the benchmark compares, and how each is run."""

import json
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from measure import Run, measure
from problem import Problem
from sexpr import show

HERE = Path(__file__).resolve().parent
SMTO = HERE.parents[1] / "dist" / "smto.main.js"
#: Our own limit has to hold by itself. A run is killed only when it has overshot by this many seconds.
OVERSHOOT = 5
#: From the script with which cvc5 enters the invariant track of SyGuS-Comp.
INVARIANT_OPTIONS = ("sygus-unif-pi=cond-enum-igain", "sygus-add-const-grammar=true", "decision=justification")


@dataclass(frozen=True)
class Attempt:
    run: Run
    #: The standard responses: a verdict, then any model.
    response: str
    oracle_calls: int = 0
    engine: str = ""


def smto(strategy: str, problem: Problem, seconds: float) -> Attempt:
    source = "" if problem.functions else problem.path.read_text(encoding="utf-8")
    text = source.replace("(check-sat)", "(check-sat) (get-model)", 1)
    command = [shutil.which("node") or "node", str(SMTO), "solve", "-" if text else problem.path.name, "--json"]
    command += ["--strategy", strategy, "--timeout", str(seconds)]
    run = measure(command, problem.path.parent, text, seconds + OVERSHOOT)
    outputs = [json.loads(line) for line in run.output.splitlines() if line.endswith("}")]
    queries = [output for output in outputs if "verdict" in output]
    models = [output for output in outputs if output.get("kind") == "model"]
    response = "\n".join(output["response"] for output in queries[:1] + models[:1])
    calls = sum(query["oracleCalls"] for query in queries)
    return Attempt(run, response, calls, queries[0].get("engine", "") if queries else "")


def cvc5(options: tuple[str, ...], problem: Problem, seconds: float) -> Attempt:
    """cvc5 reads SyGuS 2.1 only, so it gets the file upgraded."""
    text = "\n".join(show(("set-logic", "ALL") if c == ("set-logic", "SAT") else c) for c in problem.commands)
    run = measure([sys.executable, str(HERE / "run_cvc5.py"), *options], problem.path.parent, text, seconds)
    return Attempt(run, run.output)


@dataclass(frozen=True)
class Solver:
    attempt: Callable[[Problem, float], Attempt]
    suits: Callable[[Problem], bool]
    single_threaded: bool = False


def is_plain_synthesis(problem: Problem) -> bool:
    return bool(problem.functions) and not problem.oracles


SOLVERS = {
    "auto": Solver(lambda problem, seconds: smto("auto", problem, seconds), lambda _: True),
    "textbook": Solver(lambda problem, seconds: smto("textbook", problem, seconds), lambda p: bool(p.oracles)),
    "cvc5": Solver(lambda problem, seconds: cvc5((), problem, seconds), is_plain_synthesis, single_threaded=True),
    "cvc5-inv": Solver(
        lambda problem, seconds: cvc5(INVARIANT_OPTIONS, problem, seconds),
        lambda problem: problem.has_invariant,
        single_threaded=True,
    ),
}
