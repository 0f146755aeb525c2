// How many terms a second the bank makes, for a grammar of each kind of vector.
import { elaborateAll } from "../../src/language/elaborate.js";
import { Random } from "../../src/support/random.js";
import { Bank } from "../../src/synthesis/engines/enumeration/bank/bank.js";
import { rulesOf } from "../../src/synthesis/engines/enumeration/bank/rules.js";
import type { Grammar } from "../../src/terms/grammar.js";
import { randomValue } from "../../src/terms/values/values.js";

interface Workload {
  readonly name: string;
  readonly points: number;
  readonly declaration: string;
}

const SECONDS = 1;

function bitVectors(width: number, points: number, operators: string): Workload {
  const sort = `(_ BitVec ${width})`;
  const one = `(_ bv1 ${width})`;
  const binary = operators.split(" ").map((name) => `(${name} S S)`);
  const rules = `x y ${one} (bvnot S) (bvlshr S ${one}) ${binary.join(" ")}`;
  const declaration = `(synth-fun f ((x ${sort}) (y ${sort})) ${sort} ((S ${sort})) ((S ${sort} (${rules}))))`;
  return { name: `${width}-bit vectors`, points, declaration };
}

const workloads: readonly Workload[] = [
  bitVectors(64, 10, "bvand bvor bvxor bvadd"),
  bitVectors(32, 8, "bvand bvxor bvadd bvsub bvmul bvudiv bvshl"),
  bitVectors(4, 32, "bvand bvor bvadd bvsub bvshl bvlshr"),
  {
    name: "Booleans",
    points: 64,
    declaration: `(synth-fun f ((a Bool) (b Bool) (c Bool) (d Bool) (e Bool) (g Bool)) Bool ((S Bool))
      ((S Bool (a b c d e g (not S) (and S S) (or S S) (xor S S)))))`,
  },
  {
    name: "integers",
    points: 8,
    declaration: `(synth-fun f ((x Int) (y Int) (z Int)) Int ((S Int) (B Bool))
      ((S Int (x y z 0 1 (+ S S) (- S S) (ite B S S))) (B Bool ((<= S S) (and B B)))))`,
  },
  {
    name: "strings",
    points: 5,
    declaration: `(synth-fun f ((s String) (t String)) String ((S String) (N Int))
      ((S String (s t "a" " " (str.++ S S) (str.replace S S S) (str.substr S N N)))
       (N Int (0 1 (+ N N) (str.len S) (str.indexof S S N)))))`,
  },
];

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function measure({ name, points, declaration }: Workload): Record<string, string | number> {
  const [{ grammar, parameters }] = elaborateAll({ name, text: declaration }).scope.synthFuns();
  const random = new Random(1);
  const inputs = Array.from({ length: points }, () => parameters.map(({ sort }) => randomValue(sort, random)));
  const bank = new Bank(rulesOf(grammar as Grammar, parameters), inputs, { megabytes: 400 });
  const started = processorSeconds();
  while (processorSeconds() - started < SECONDS && !bank.full && bank.grow());
  const seconds = processorSeconds() - started;
  return {
    grammar: name,
    points,
    "terms made": bank.made,
    kept: bank.stores.reduce((total, { stored }) => total + stored, 0),
    size: bank.size,
    "million a second": Number((bank.made / seconds / 1e6).toFixed(1)),
    "ms a step": Number(((1000 * seconds) / bank.steps).toFixed(2)),
  };
}

console.table(workloads.filter(({ name }) => name.includes(process.argv[2] ?? "")).map(measure));
