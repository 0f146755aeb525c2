"""Plants one rare case in each of many random oracles, and counts the wrong solutions that are called tested."""

import argparse
import json
import shlex
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import z3  # type: ignore[import-untyped]
from plant import KINDS, Planted, plant

SMTO = Path(__file__).resolve().parents[2] / "dist" / "smto.main.js"
OUTCOMES = ("right", "no answer", "FALSE")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--smto", default=f"node {shlex.quote(str(SMTO))}", help="the command to measure")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the number of the first oracle")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each oracle")
    return parser.parse_args()


def outcome_of(planted: Planted, smto: str, seconds: float) -> tuple[str, int]:
    """The outcome, judged by Z3 against the oracle's twin, and the number of calls."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in planted.files.items():
            (Path(folder) / name).write_text(text, encoding="utf-8")
        command = [*shlex.split(smto), "solve", "problem.sl", "--oracles", "oracle.py", "--json", "--accept-tested"]
        run = subprocess.run(
            [*command, "--timeout", str(seconds)], cwd=folder, capture_output=True, text=True, check=False
        )
    answer = json.loads(run.stdout.splitlines()[-1])
    if "verdict" not in answer:
        raise RuntimeError(answer["response"])
    if answer["verdict"] == "fail":
        return "no answer", answer["oracleCalls"]
    if answer["verdict"] == "infeasible":
        return "FALSE", answer["oracleCalls"]
    solver = z3.Solver()
    solver.from_string(planted.refutation.format(solution=answer["solution"][0]))
    return "right" if solver.check() == z3.unsat else "FALSE", answer["oracleCalls"]


def main() -> None:
    options = arguments()
    tally: Counter[tuple[str, bool, str]] = Counter()
    for number in range(options.first, options.first + options.count):
        planted = plant(number, options.seed)
        outcome, calls = outcome_of(planted, options.smto, options.timeout)
        tally[planted.kind, planted.has_source, outcome] += 1
        source = "source" if planted.has_source else "hidden"
        print(f"{number:3} {outcome:10} {calls:6} calls  {source}  {planted.description}", flush=True)
    print(f"\n{'':24}" + "".join(f"{outcome:>10}" for outcome in OUTCOMES))
    for kind in KINDS:
        for has_source in (True, False):
            label = f"{kind}, {'source' if has_source else 'hidden'}"
            print(f"{label:24}" + "".join(f"{tally[kind, has_source, outcome]:10}" for outcome in OUTCOMES))
    totals = [sum(n for (_, _, each), n in tally.items() if each == outcome) for outcome in OUTCOMES]
    print(f"{'all':24}" + "".join(f"{total:10}" for total in totals))


if __name__ == "__main__":
    main()
