"""Random oracles with one rare case each, as Python source and as an SMT-LIB twin."""

import json
import random
from collections.abc import Callable
from dataclasses import dataclass

WORD = "(_ BitVec 32)"
MASK = 2**32 - 1
NAMES = ("x", "y", "z")
#: A function in Python and in SMT-LIB.
VECTOR_RULES = (
    ("x ^ y", "(bvxor x y)"),
    (f"(x + y) & {MASK}", "(bvadd x y)"),
    ("x | y", "(bvor x y)"),
    (f"(x - y) & {MASK}", "(bvsub x y)"),
    (f"((x & y) + x) & {MASK}", "(bvadd (bvand x y) x)"),
)


@dataclass(frozen=True)
class Condition:
    """When the rare case applies. Both texts have {0}, {1} for the constants."""

    python: str
    smt: str
    constants: tuple[int, ...]


@dataclass(frozen=True)
class Planted:
    kind: str
    has_source: bool
    #: File names and their contents: problem.sl, oracle.py and perhaps constants.json.
    files: dict[str, str]
    #: A script that is satisfiable if the definition of f, put in place of {solution}, is wrong.
    refutation: str
    description: str


def memorable(rng: random.Random) -> int:
    """A number that a person might single out."""
    return rng.choice(
        [
            rng.randint(13, 2100),
            rng.choice([1, 1, 2, 5, 15, 25, 75]) * 10 ** rng.randint(2, 9),
            2 ** rng.randint(7, 40) + rng.choice([-1, 0, 0, 1]),
            10 ** rng.randint(3, 12) + rng.choice([-1, 1]),
        ]
    )


def special_value(rng: random.Random, names: list[str], has_source: bool) -> Condition:
    name = rng.choice(names)
    value = rng.randint(100, 10 ** rng.randint(3, 12)) if has_source else memorable(rng)
    return Condition(f"{name} == {{0}}", f"(= {name} {{0}})", (value,))


def pair(rng: random.Random, names: list[str], has_source: bool) -> Condition:
    a, b = rng.sample(names, 2)

    def value() -> int:
        if has_source:
            return rng.randint(10, 10 ** rng.randint(2, 7))
        return int(rng.choice([rng.randint(0, 31), 10 ** rng.randint(1, 9), 2 ** rng.randint(5, 20)]))

    return Condition(f"{a} == {{0}} and {b} == {{1}}", f"(and (= {a} {{0}}) (= {b} {{1}}))", (value(), value()))


def threshold(rng: random.Random, names: list[str], _has_source: bool) -> Condition:
    name = rng.choice(names)
    return Condition(f"{name} > {{0}}", f"(> {name} {{0}})", (int(10 ** rng.uniform(4, 15)),))


def bit_pattern(rng: random.Random, names: list[str], has_source: bool) -> Condition:
    name, bits = rng.choice(names), rng.randint(8, 24 if has_source else 12)
    start = rng.randint(0, 32 - bits)
    positions = range(start, start + bits) if rng.random() < 0.7 else rng.sample(range(32), bits)
    mask = sum(1 << position for position in positions)
    return Condition(f"{name} & {{0}} == {{1}}", f"(= (bvand {name} {{0}}) {{1}})", (mask, rng.getrandbits(32) & mask))


KINDS: dict[str, Callable[[random.Random, list[str], bool], Condition]] = {
    "special value": special_value,
    "pair": pair,
    "threshold": threshold,
    "bit pattern": bit_pattern,
}


def linear_rule(rng: random.Random, names: list[str]) -> tuple[str, str]:
    """Positive wherever no input is negative, so that the rare case's 0 differs from it."""
    terms, constant = [(rng.randint(1, 3), name) for name in names], rng.randint(1, 5)
    python = " + ".join(f"{k} * {name}" for k, name in terms)
    return f"{python} + {constant}", f"(+ {' '.join(f'(* {k} {name})' for k, name in terms)} {constant})"


def plant(number: int, seed: int) -> Planted:
    """The kinds take turns, and each has its constants in its source every other time."""
    rng = random.Random(f"{seed} {number}")
    kind = list(KINDS)[number % len(KINDS)]
    has_source = (number // len(KINDS) + number) % 2 == 0
    is_vector = kind == "bit pattern"
    names = list(NAMES[: 2 if is_vector else rng.randint(2 if kind == "pair" else 1, 3)])
    condition = KINDS[kind](rng, names, has_source)
    rule, twin = rng.choice(VECTOR_RULES) if is_vector else linear_rule(rng, names)
    sort, zero = (WORD, "#x00000000") if is_vector else ("Int", "0")

    written = [str(c) if has_source else f"CONSTANTS[{i}]" for i, c in enumerate(condition.constants)]
    loading = (
        "import json, pathlib\nCONSTANTS = json.loads(pathlib.Path(__file__).with_name('constants.json').read_text())\n"
    )
    source = f"def g({', '.join(names)}):\n    return 0 if {condition.python.format(*written)} else {rule}\n"
    files = {"oracle.py": source if has_source else loading + source}
    if not has_source:
        files["constants.json"] = json.dumps(condition.constants)

    parameters, args = " ".join(f"({name} {sort})" for name in names), " ".join(names)
    premise = "true" if is_vector else f"(and true {' '.join(f'(>= {name} 0)' for name in names)})"
    files["problem.sl"] = (
        f"(declare-oracle-fun g ({' '.join([sort] * len(names))}) {sort})\n(synth-fun f ({parameters}) {sort})\n"
        + "".join(f"(declare-var {name} {sort})\n" for name in names)
        + f"(assume {premise})\n(constraint (= (f {args}) (g {args})))\n(check-synth)\n"
    )
    test = condition.smt.format(*(f"#x{c:08x}" if is_vector else c for c in condition.constants))
    refutation = (
        "".join(f"(declare-const {name} {sort})" for name in names)
        + f"{{solution}} (assert {premise}) (assert (distinct (f {args}) (ite {test} {zero} {twin})))"
    )
    return Planted(kind, has_source, files, refutation, condition.python.format(*condition.constants))
