"""Runs mixed cells in one kernel with random interrupts, and checks each answer and that memory stays flat."""

import argparse
import random
import re
import sys
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

from driver import Kernel, Reply, started

PRELUDE = [
    """%%js
export function isPrime(n) {
  for (let d = 2n; d * d <= n; d++) if (n % d === 0n) return false;
  return n > 1n;
}
export const digits = (n) => BigInt(String(n < 0n ? -n : n).length);
export const fragile = () => { throw new Error("out of order"); };
export const stuck = () => new Promise(() => {});""",
    """(declare-oracle-fun isPrime (Int) Bool) (declare-oracle-fun digits (Int) Int)
(declare-oracle-fun fragile (Int) Int) (declare-oracle-fun stuck (Int) Int)
(declare-const x Int) (declare-const y Int) (declare-const w (_ BitVec 16))""",
]
# Cells are edited and run again, as in a notebook, so the session itself does not grow.
SLOTS = [f"cell{i}" for i in range(40)]
ORDER = ["prelude0", "prelude1", *SLOTS]
INTERRUPT_CHANCE = 0.1
# The last quarter's median memory may be this many times the second quarter's.
FLAT = 1.15


@dataclass(frozen=True)
class Case:
    code: str
    is_right: Callable[[Reply], bool]
    needs_interrupt: bool = False


def is_prime(n: int) -> bool:
    return n > 1 and all(n % d for d in range(2, n))


def value(name: str, reply: Reply) -> int:
    """What the output gives for a name, in decimal, or else a number that no case expects."""
    found = re.search(rf"^{re.escape(name)} += (?:#x\w+ \()?(-?\d+)", reply.text, re.MULTILINE)
    return int(found[1]) if found else -(10**9)


def verdict(reply: Reply) -> str:
    return reply.error or reply.text.split("\n")[0]


def linear(rng: random.Random) -> Case:
    total, gap = rng.randrange(1000), rng.randrange(1000)
    code = f"(push) (assert (= (+ x y) {total})) (assert (= (- x y) {gap})) (check-sat) (pop)"
    if (total + gap) % 2:
        return Case(code, lambda reply: verdict(reply) == "unsat")
    return Case(code, lambda reply: verdict(reply) == "sat" and 2 * value("x", reply) == total + gap)


def bits(rng: random.Random) -> Case:
    factor, product = rng.randrange(1, 2**16, 2), rng.randrange(2**16)
    code = f"(push) (assert (= (bvmul w #x{factor:04x}) #x{product:04x})) (check-sat) (pop)"
    return Case(code, lambda reply: verdict(reply) == "sat" and value("w", reply) * factor % 2**16 == product)


def prime_between(rng: random.Random) -> Case:
    low = rng.randrange(2000)
    primes = [n for n in range(low, low + 6) if is_prime(n)]
    code = f"(push) (assert (and (<= {low} x {low + 5}) (isPrime x))) (check-sat) (pop)"
    return Case(code, lambda reply: value("x", reply) in primes if primes else verdict(reply) == "unsat")


def evaluation(rng: random.Random) -> Case:
    n = rng.randrange(2000)
    return Case(f"(+ (digits {n}) {n})", lambda reply: verdict(reply) == str(len(str(n)) + n))


def synthesis(rng: random.Random) -> Case:
    slope, offset = rng.randrange(1, 4), rng.randrange(4)
    code = (
        "(push) (synth-fun f ((n Int)) Int ((E Int)) ((E Int (n 0 1 (+ E E))))) (declare-var n Int)\n"
        f"(constraint (= (f n) (+ (* {slope} n) {offset}))) (check-synth) (f 100) (pop)"
    )
    return Case(code, lambda reply: verdict(reply) == "solved" and reply.text.endswith(f"\n{100 * slope + offset}"))


def declaration(rng: random.Random) -> Case:
    name = f"c{rng.getrandbits(64)}"
    return Case(f"(declare-const {name} Int) (assert (> {name} 0))", lambda reply: reply.error is None)


def mistake(rng: random.Random) -> Case:
    wrong = rng.choice(["(assert (+ x true))", "(assert (> z 1))", "(assert", "(fragile 1)"])
    return Case(f"(assert false) {wrong}", lambda reply: reply.error not in (None, "internal", "SessionRestarted"))


def magic(rng: random.Random) -> Case:
    return Case(rng.choice(["%state", "%assumptions", "%help"]), lambda reply: not reply.error and reply.text != "")


def endless(rng: random.Random) -> Case:
    cubes = "(define-fun cubes () Bool (= (+ (* x x x) (* y y y)) 1000000000000000000000000000003))"
    code = rng.choice(["(stuck 1)", f"{cubes} (check-sat-assuming (cubes))"])
    return Case(code, lambda reply: verdict(reply) in ("unknown", "unsat"), needs_interrupt=True)


WEIGHTS = {linear: 20, bits: 10, prime_between: 20, evaluation: 15, synthesis: 5, declaration: 15, mistake: 10, magic: 4}


def run_case(kernel: Kernel, case: Case, slot: str, delay: float | None) -> Reply:
    """With a delay, it interrupts the cell then, and counts the time from the interrupt."""
    request = kernel.send(case.code, {"cellId": slot, "smto": {"cellOrder": ORDER}})
    if delay is None:
        return kernel.finish(request, time.perf_counter())
    time.sleep(delay)
    since = time.perf_counter()
    # The first interrupt may overtake the cell.
    while True:
        kernel.interrupt()
        if kernel.has_replied(seconds=0.1):
            return kernel.finish(request, since)


def soak(kernel: Kernel, cells: int, rng: random.Random) -> bool:
    for i, code in enumerate(PRELUDE):
        kernel.run(code, {"cellId": ORDER[i], "smto": {"cellOrder": ORDER}})
    tally: Counter[str] = Counter()
    memory: list[float] = []
    slowest = 0.0
    for i in range(1, cells + 1):
        case = rng.choices([*WEIGHTS, endless], [*WEIGHTS.values(), 1])[0](rng)
        is_cut = case.needs_interrupt or rng.random() < INTERRUPT_CHANCE
        slot = rng.choice(SLOTS)
        reply = run_case(kernel, case, slot, rng.expovariate(100) if is_cut else None)
        slowest = max(slowest, reply.seconds if is_cut else 0)
        if is_cut and reply.error == "Interrupted":
            tally["interrupted"] += 1
        elif case.is_right(reply):
            tally["right"] += 1
        else:
            tally["wrong"] += 1
            print(f"Wrong at cell {i}:\n{case.code}\n{reply.error or reply.text}")
        if case.needs_interrupt or reply.error == "Interrupted":
            # What came before the interrupted command is in force, and would reach the cells below.
            kernel.run("(push) (pop)", {"cellId": slot, "smto": {"cellOrder": ORDER}})
        if i % max(1, cells // 100) == 0:
            memory.append(kernel.megabytes())
        if i % max(1, cells // 10) == 0:
            print(f"{i} cells, {memory[-1]:.0f} MB, {dict(tally)}", flush=True)
    quarter = len(memory) // 4
    early, late = median(memory[quarter : 2 * quarter]), median(memory[-quarter:])
    print(f"Median memory: {early:.0f} MB in the second quarter, {late:.0f} MB in the last.")
    print(f"The slowest interrupt took {1000 * slowest:.0f} ms.")
    return tally["wrong"] == 0 and late <= FLAT * early


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    with started("smto") as kernel:
        return int(not soak(kernel, max(4, args.cells), random.Random(args.seed)))


if __name__ == "__main__":
    sys.exit(main())
