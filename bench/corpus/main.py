"""Runs each problem as a whole process under each solver that suits it, and checks every answer independently."""

import argparse
import dataclasses
import json
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from check import Judgement, judge
from problem import Problem, load
from report import Result, comparison, summary
from solvers import SOLVERS


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="npm run bench --", description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, metavar="DIR", help="folders of .sl and .smt2 files, or files")
    parser.add_argument("--timeout", type=float, help="seconds a file (default: 30 with oracles, 10 without)")
    parser.add_argument("--solver", action="append", choices=SOLVERS, help="default: all that suit the problem")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="run every Nth file of each DIR")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="run N of cvc5 at once, as each uses one core")
    parser.add_argument("--results", type=Path, metavar="FILE", help="write each run to FILE as a line of JSON")
    return parser.parse_args()


def problem_files(paths: Sequence[Path], every: int) -> Iterator[Path]:
    for path in paths:
        found = [path] if path.is_file() else sorted(p for p in path.rglob("*") if p.suffix in (".sl", ".smt2"))
        if not found:
            sys.exit(f"{path} holds no .sl or .smt2 file.")
        yield from (file.resolve() for file in found[::every])


def result_of(solver: str, problem: Problem, seconds: float) -> Result:
    attempt = SOLVERS[solver].attempt(problem, seconds)
    run = attempt.run
    judgement = judge(problem, attempt.response)
    if judgement.status != "wrong" and run.seconds > seconds:
        judgement = Judgement("unsolved", "out of time")
    elif not attempt.response:
        judgement = Judgement("unsolved", " ".join((run.errors or run.output).split())[-200:])
    measured = (run.seconds, run.megabytes, attempt.oracle_calls, attempt.engine)
    return Result(str(problem.path), solver, judgement.status, judgement.note, judgement.size, *measured)


def result_at(solver: str, path: Path, timeout: float | None) -> Result:
    sys.setrecursionlimit(100_000)
    problem = load(path)
    return result_of(solver, problem, timeout or (30 if problem.oracles else 10))


def all_results(options: argparse.Namespace) -> Iterator[Result]:
    """Our solver has the machine to itself. The peers follow."""
    peers: list[tuple[str, Path, float | None]] = []
    for path in problem_files(options.paths, options.every):
        problem = load(path)
        for solver in options.solver or [name for name in SOLVERS if SOLVERS[name].suits(problem)]:
            if SOLVERS[solver].single_threaded:
                peers.append((solver, path, options.timeout))
            else:
                yield result_at(solver, path, options.timeout)
    with ProcessPoolExecutor(options.jobs) as pool:
        yield from (future.result() for future in [pool.submit(result_at, *run) for run in peers])


def main() -> None:
    options = arguments()
    sys.setrecursionlimit(100_000)
    results: list[Result] = []
    for result in all_results(options):
        results.append(result)
        print(result.line(), file=sys.stderr)
        if options.results:
            options.results.write_text("".join(json.dumps(dataclasses.asdict(r)) + "\n" for r in results))
    print(summary(results), comparison(results), sep="\n\n")
    sys.exit(any(result.status == "wrong" for result in results))


if __name__ == "__main__":
    main()
