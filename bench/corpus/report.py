"""Turns results into tables."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from check import Status


@dataclass(frozen=True)
class Result:
    file: str
    solver: str
    status: Status
    note: str
    size: int | None
    seconds: float
    megabytes: float
    oracle_calls: int
    engine: str

    @property
    def suite(self) -> str:
        return Path(self.file).parent.name

    @property
    def settled(self) -> bool:
        return self.status in ("solved", "infeasible")

    def line(self) -> str:
        figures = (
            f"{self.seconds:6.2f} s {self.megabytes:5.0f} MB {self.oracle_calls:6} calls size {self.size or '-':<5}"
        )
        return (
            f"{self.solver:9} {self.status:11} {figures} {self.suite}/{Path(self.file).name} {self.engine} {self.note}"
        )


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(len(row[i]) for row in cells) for i in range(len(header))]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells)


def suites(results: Sequence[Result]) -> dict[str, list[Result]]:
    grouped: dict[str, list[Result]] = {}
    for result in results:
        grouped.setdefault(result.suite, []).append(result)
    return {**grouped, "all": list(results)} if len(grouped) > 1 else grouped


def solvers(results: Sequence[Result]) -> list[str]:
    return list(dict.fromkeys(result.solver for result in results))


def summary(results: Sequence[Result]) -> str:
    """Means are over the files that the solver settled; the longest run and the peak are over all."""
    rows = []
    for suite, members in suites(results).items():
        for solver in solvers(members):
            runs = [r for r in members if r.solver == solver]
            settled = [r for r in runs if r.settled]
            counts = [sum(r.status == status for r in runs) for status in ("infeasible", "unconfirmed", "wrong")]
            seconds = f"{statistics.fmean(r.seconds for r in settled):.2f}" if settled else "-"
            calls = f"{statistics.fmean(r.oracle_calls for r in settled):.0f}" if settled else "-"
            worst = [f"{max(r.seconds for r in runs):.1f}", f"{max(r.megabytes for r in runs):.0f}"]
            rows.append([suite, solver, f"{len(settled)}/{len(runs)}", *counts, seconds, calls, *worst])
    counted = ["Solved", "Of them infeasible", "Unconfirmed", "Wrong"]
    return table(["Suite", "Solver", *counted, "Mean s", "Mean calls", "Longest s", "Peak MB"], rows)


def comparison(results: Sequence[Result]) -> str:
    """The first solver beside each other one, on the files that both settled."""
    first, *others = solvers(results)
    rows = []
    for suite, members in suites(results).items():
        ours = {r.file: r for r in members if r.solver == first and r.settled}
        for other in others:
            pairs = [(ours[r.file], r) for r in members if r.solver == other and r.settled and r.file in ours]
            if pairs:
                sides = list(zip(*pairs, strict=True))
                totals = " : ".join(f"{sum(r.seconds for r in side):.1f}" for side in sides)
                medians = " : ".join(f"{statistics.median(r.seconds for r in side):.2f}" for side in sides)
                sizes = " : ".join(map(median_size, sides))
                rows.append([suite, f"{first} : {other}", len(pairs), totals, medians, sizes])
    return table(["Suite", "Solvers", "Both solved", "Total s", "Median s", "Median size"], rows) if rows else ""


def median_size(results: Iterable[Result]) -> str:
    sizes = [result.size for result in results if result.size]
    return f"{statistics.median(sizes):g}" if sizes else "-"
