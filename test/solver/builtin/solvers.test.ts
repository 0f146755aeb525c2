// The built-in procedure against Z3. BUILTIN_QUERIES and BUILTIN_SEED make a longer run.
import { afterAll, describe, expect, it } from "vitest";
import { withBuiltin } from "../../../src/solver/builtin/solvers.js";
import { openSolvers } from "../../../src/solver/pool.js";
import type { Solver, Solvers } from "../../../src/solver/solver.js";
import { Random } from "../../../src/support/random.js";
import { isNonlinear } from "../../../src/terms/algebra/linear.js";
import { and, app, int, not, or } from "../../../src/terms/build.js";
import { evaluate } from "../../../src/terms/evaluation/evaluate.js";
import { theories } from "../../../src/terms/operators.js";
import { printTerm } from "../../../src/terms/printing/print.js";
import { bitVec, Bool, functionSort, Int, Real, type Sort } from "../../../src/terms/sort.js";
import { call, literal, variable, type Term } from "../../../src/terms/term.js";
import { children } from "../../../src/terms/traverse.js";
import { Rational } from "../../../src/terms/values/rational.js";
import { generator } from "../../terms/generate.js";

const QUERIES = Number(process.env.BUILTIN_QUERIES ?? 100);
const SEED = Number(process.env.BUILTIN_SEED ?? 1);
const { signal } = new AbortController();
const z3 = openSolvers();
afterAll(() => z3.close());

/** The built-in procedure with nothing behind it. */
function alone(): Solver {
  const never = { check: async () => ({ kind: "unknown", reason: "handed on" }), release() {} };
  return withBuiltin({ acquire: () => never, warm() {} } as unknown as Solvers).acquire();
}

const NAMES = "not and or => xor = distinct ite + - * / div mod abs < <= > >= to_real to_int".split(" ");

function isLarge(term: Term): boolean {
  return term.kind === "literal" && term.sort.kind !== "BitVec" && String(term.value).length > 4;
}

function anyOperators(sorts: readonly Sort[], random: Random, depth = 4): () => Term {
  const operators = Object.values(theories).flatMap((theory) =>
    theory.filter(
      ({ name, circuit }) => NAMES.includes(name) || (circuit && sorts.some(({ kind }) => kind === "BitVec")),
    ),
  );
  const variables = sorts.flatMap((sort, i) => ["a", "b", "c"].map((name) => variable(name + i, sort)));
  const make = generator(
    { sorts, operators },
    random,
    variables,
    (term) => !isNonlinear(term) && !children(term).some(isLarge),
  );
  return () => make(depth, Bool);
}

/** Clauses of dense inequalities, which take many pivots and conflicts. A large `scale` brings doubles to their limit. */
function inequalities(sort: Sort, random: Random, scale = 1n): () => Term {
  const number = (most: number): Term => {
    const small = (): bigint => BigInt(random.below(2 * most + 1) - most);
    const n = scale > 1n && random.chance(0.02) ? small() * scale + small() : small();
    return sort === Int ? int(n) : literal(Rational.of(n, random.pick([1n, 1n, 3n])), Real);
  };
  const unknowns = ["w", "x", "y", "z"].map((name) => variable(name, sort));
  const atom = (): Term => {
    const sum = app("+", number(6), ...unknowns.filter(() => random.chance(0.6)).map((v) => app("*", number(3), v)));
    return app(random.pick(["<", "<=", "=", ">"]), sum, random.pick(unknowns));
  };
  return () => and([0, 1, 2].map(() => or([atom(), atom()])));
}

const FAMILIES: Record<string, (random: Random) => () => Term> = {
  Booleans: (random) => anyOperators([Bool], random),
  "integers and reals": (random) => anyOperators([Bool, Int, Real], random),
  "bit-vectors": (random) => anyOperators([Bool, bitVec(1), bitVec(3), bitVec(4), bitVec(8)], random),
  "wide bit-vectors": (random) => anyOperators([Bool, bitVec(16), bitVec(33)], random, 2),
  "large coefficients": (random) => inequalities(Real, random, 2n ** 25n),
  "integer inequalities": (random) => inequalities(Int, random),
  "real inequalities": (random) => inequalities(Real, random),
};

describe("the built-in procedure", () => {
  it.each(Object.keys(FAMILIES))("agrees with Z3 on %s", { timeout: 1000 * QUERIES }, async (family) => {
    const random = new Random(SEED);
    const next = FAMILIES[family](random);
    const [reference, counts] = [z3.acquire(), { sat: 0, unsat: 0, unknown: 0 }];
    // Successive queries share formulas, as an engine's do.
    for (let i = 0, solver = alone(), formulas: Term[] = []; i < QUERIES; i++) {
      formulas = [...formulas.filter(() => random.chance(0.85)), next(), next()];
      const [assertions, assuming] = [formulas.slice(0, 2), formulas.slice(2)];
      const answer = await solver.check({ assertions, assuming }, signal);
      const text = printTerm(and(formulas));
      if (answer.kind !== "unsat") counts[answer.kind]++;
      if (answer.kind === "sat") expect(evaluate(and(formulas), answer.model), text).toBe(true);
      else if (answer.kind === "unknown") [solver, formulas] = [alone(), []];
      else {
        const core = { assertions: [...assertions, ...answer.core], timeoutMs: 5000 };
        const { kind } = await reference.check(core, signal);
        expect(kind, text).not.toBe("sat");
        counts[kind]++;
        formulas = formulas.filter((formula) => formula !== (answer.core[0] ?? assertions[0]));
      }
    }
    reference.release();
    if (process.env.BUILTIN_QUERIES) console.log(family, counts);
    expect(Math.min(counts.sat, counts.unsat), JSON.stringify(counts)).toBeGreaterThan(QUERIES / 25);
  });

  it("gives a function the values that it needs at literals", async () => {
    const f = variable("f", functionSort([Int], Int));
    const claim = app("<", int(3), call(f, [int(1)]), call(f, [int(2)]));
    const answer = await alone().check({ assertions: [claim] }, signal);
    expect(answer.kind === "sat" && evaluate(claim, answer.model)).toBe(true);
  });

  it("hands on products, numbers that a double cannot hold, and integer problems that branching does not end", async () => {
    const [x, y, z] = ["x", "y", "z"].map((name) => variable(name, Int));
    const twice = (term: Term): Term => app("*", int(2), term);
    const hard = [
      [app("=", app("*", x, y), int(6))],
      [app("<", int(2n ** 60n), x, int(2n ** 60n + 1n))],
      [app("=", x, twice(y)), not(app("distinct", x, app("+", twice(z), int(1))))],
    ];
    for (const assertions of hard) expect((await alone().check({ assertions }, signal)).kind).toBe("unknown");
  });
});
