// Random SMTO problems, and native Z3's judgement of an answer, with each oracle replaced by its twin.
import type { Random } from "../../src/support/random.js";
import { printDefinition } from "../../src/terms/printing/print.js";
import { application, ARITHMETIC, BITS, randomTerm, type Production } from "./terms.js";
import type { Oracles, Trial } from "./trial.js";
import { declarationOf, NIBBLE, type SortName } from "./twins.js";

/** What evaluation alone cannot settle. Each is in a few problems. */
const EXTRAS: readonly Production[] = [
  ["Int", "(div $I $I)"],
  ["Int", "(mod $I $I)"],
  ["Int", "(* $I $I)"],
  ["Int", "(free $I)"],
  ["Int", "(select (store table $I $I) $I)"],
  ["Int", "(to_int (* ratio (/ 3 2)))"],
  ["Int", "(let ((x $I)) (+ x $I))"],
  ["Int", "(content (ite $B none (some $I)))"],
  ["Bool", "(forall ((x Int)) (=> (<= 0 x 3) $B))"],
  ["Bool", "(exists ((y Int)) (and (< (- 2) y) (< y 3) $B))"],
  ["Bool", "(exists ((x Int)) $B)"],
  ["Bool", `(forall ((u ${NIBBLE})) $B)`],
  ["Bool", "(forall ((p Bool)) $B)"],
  ["Bool", "(exists ((s Thing) (t Thing)) (and (distinct s t) $B))"],
  ["Bool", "(exists ((y Int)) (forall ((z Int)) (= (div z 0) y $I)))"],
];

const VARIABLES: readonly Production[] = [
  ["Int", "x"],
  ["Int", "y"],
  ["Bool", "p"],
  [NIBBLE, "u"],
  [NIBBLE, "v"],
];

const SORTS = "(declare-datatype Option ((none) (some (content Int)))) (declare-sort Thing 0)";
const DECLARATIONS = [
  ...VARIABLES.map(([sort, name]) => `(declare-const ${name} ${sort})`),
  "(declare-const ratio Real) (declare-const table (Array Int Int)) (declare-fun free (Int) Int)",
].join(" ");

export function satisfiabilityTrial(random: Random, { twins }: Oracles): Trial {
  const oracles = [...new Set([random.pick(twins), random.pick(twins)].slice(random.below(2)))];
  const sorts = new Set<SortName>(oracles.flatMap(({ parameters, result }) => [...parameters, result]));
  const others = [...VARIABLES, ...(sorts.has("Int") ? ARITHMETIC : []), ...(sorts.has(NIBBLE) ? BITS : [])];
  const favoured = [...oracles.map(application), ...EXTRAS.filter(() => random.chance(0.08))];
  const term = (sort: SortName) => randomTerm(random, sort, 2 + random.below(2), favoured, others);
  const isBounded = random.chance(0.85);
  const bounds = isBounded ? [`(<= (- ${random.below(9)}) x ${random.below(30)})`, "(< (- 4) y 6)"] : [];
  const formulas = [...bounds, ...Array.from({ length: 1 + random.below(4) }, () => term("Bool"))];
  const goal =
    isBounded && random.chance(0.15) ? randomTerm(random, "Int", 2, oracles.map(application), others) : undefined;
  const wantsCore = !goal && random.chance(0.15);
  const assertions = formulas.map((formula, i) =>
    wantsCore ? `(assert (! ${formula} :named a${i}))` : `(assert ${formula})`,
  );
  const problem = [SORTS, ...oracles.map(declarationOf), DECLARATIONS, ...assertions];
  const query = goal
    ? `(minimize ${goal}) (check-sat) (get-model)`
    : `(check-sat) (get-model) ${wantsCore ? "(get-unsat-core)" : ""}`;

  const twin = [SORTS, ...oracles.map(({ definition }) => definition)].join(" ");
  const judge: Trial["judge"] = async (outputs, z3) => {
    const decide = async (symbols: string, claims: readonly string[]) =>
      (await z3(`${twin} ${symbols} (assert (and ${claims.join(" ")})) (check-sat)`)).at(0);
    const answer = outputs.find((output) => output.kind === "check-sat")?.answer;
    if (answer?.kind === "unsat") {
      const core = outputs
        .find((output) => output.kind === "core")
        ?.members.map((name) => formulas[Number(name.slice(1))]);
      return (await decide(DECLARATIONS, ["true", ...(core ?? formulas)])) === "sat"
        ? "wrong: unsat, or its core"
        : "unsat";
    }
    const model = outputs.find((output) => output.kind === "model")?.model;
    if (answer?.kind !== "sat" || !model) return "unknown";
    const values = Array.from(model, ([{ name }, value]) => printDefinition(name, value)).join(" ");
    const [optimum] = answer.optima ?? [];
    if ((await decide(values, goal ? [...formulas, `(= ${goal} ${optimum})`] : formulas)) === "unsat")
      return "wrong: the model";
    if (goal && !answer.optimal) return "best found";
    return goal && (await decide(DECLARATIONS, [...formulas, `(< ${goal} ${optimum})`])) === "sat"
      ? "wrong: the optimum"
      : "sat";
  };
  return { text: [...problem, query].join("\n"), code: oracles.map(({ js }) => js), judge };
}
