"""Measures the kernel beside ipykernel, and exits with status 1 if it misses a target."""

import argparse
import sys
import time
from collections import defaultdict
from statistics import median

from driver import Kernel, started

PRIME = """%%js
export function isPrime(n) {
  for (let d = 2n; d * d <= n; d++) if (n % d === 0n) return false;
  return n > 1n;
}"""
FACTORS = """(declare-oracle-fun isPrime (Int) Bool)
(declare-const p Int) (declare-const q Int)
(assert (and (isPrime p) (isPrime q) (= (* p q) 91)))
(check-sat)"""
SETTLE_SECONDS = 2
SAMPLES = 50

Figures = dict[str, float]


def declarations(kernel_name: str, i: int) -> str:
    if kernel_name == "ipykernel":
        return f"a{i} = 1\nb{i} = 2\ndef f{i}(x): return x + a{i}"
    return f"(declare-const a{i} Int)\n(declare-const b{i} Int)\n(define-fun f{i} ((x Int)) Int (+ x a{i}))"


def query(i: int) -> str:
    return (
        "(push) (declare-const x Int) (declare-const y Int)\n"
        f"(assert (and (= (+ x y) {i}) (> x (* 2 y)) (> y {-i - 5})))\n(check-sat) (pop)"
    )


def milliseconds(kernel: Kernel, cells: list[str], prefix: str, start: str = "") -> list[float]:
    """The time of each cell, whose output must begin with `start`."""
    replies = [kernel.run(code, {"cellId": f"{prefix}{i}"}) for i, code in enumerate(cells)]
    if not all(reply.text.startswith(start) for reply in replies):
        raise RuntimeError(f"an answer was not {start}")
    return [1000 * reply.seconds for reply in replies]


def common_figures(name: str, kernel: Kernel) -> Figures:
    first = kernel.run(declarations(name, SAMPLES))
    time.sleep(SETTLE_SECONDS)
    return {
        "ready, ms": 1000 * kernel.seconds_to_ready,
        "first cell, sent at once, ms": 1000 * first.seconds,
        "memory when idle, MB": kernel.megabytes(),
        "cell of declarations, ms": median(milliseconds(kernel, [declarations(name, i) for i in range(SAMPLES)], "d")),
    }


def query_figures(kernel: Kernel) -> Figures:
    times = milliseconds(kernel, [query(i) for i in range(SAMPLES)], "q", "sat")
    kernel.run(PRIME)
    kernel.run(FACTORS)
    time.sleep(SETTLE_SECONDS)
    return {
        "first check-sat, ms": times[0],
        "warm check-sat, ms": median(times[1:]),
        "memory after queries with an oracle, MB": kernel.megabytes(),
    }


def long_session_figures(kernel: Kernel) -> Figures:
    """Each cell adds declarations and asks a query. A figure is the median of the eleven cells around its place."""
    milliseconds(kernel, [query(i) for i in range(SAMPLES)], "warm", "sat")
    kernel.run("%reset")
    times = milliseconds(kernel, [f"{declarations('smto', i)}\n{query(i)}" for i in range(1005)], "c", "sat")
    return {"10th cell, ms": median(times[4:15]), "1,000th cell, ms": median(times[994:])}


def measure(repeats: int) -> dict[str, Figures]:
    samples: dict[str, dict[str, list[float]]] = {"smto": defaultdict(list), "ipykernel": defaultdict(list)}
    for _ in range(repeats):
        for name, series in samples.items():
            with started(name) as kernel:
                figures = common_figures(name, kernel)
                if name == "smto":
                    figures |= query_figures(kernel)
            for label, value in figures.items():
                series[label].append(value)
    medians = {name: {label: median(values) for label, values in series.items()} for name, series in samples.items()}
    with started("smto") as kernel:
        medians["smto"] |= long_session_figures(kernel)
    return medians


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="how many kernels of each kind to take the median of")
    figures = measure(parser.parse_args().repeats)
    ours, theirs = figures["smto"], figures["ipykernel"]
    limits = {label: theirs[label] for label in ["ready, ms", "cell of declarations, ms"]}
    limits |= {"warm check-sat, ms": 30, "1,000th cell, ms": 2 * ours["10th cell, ms"]}
    print("| Measure | smto | ipykernel | Target |\n|---|--:|--:|---|")
    for label, value in ours.items():
        other = f"{theirs[label]:.1f}" if label in theirs else ""
        target = f"{'met' if value <= limits[label] else 'MISSED'}: {limits[label]:.1f}" if label in limits else ""
        print(f"| {label} | {value:.1f} | {other} | {target} |")
    return int(any(ours[label] > limit for label, limit in limits.items()))


if __name__ == "__main__":
    sys.exit(main())
