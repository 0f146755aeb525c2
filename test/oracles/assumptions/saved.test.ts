import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { Diagnostic } from "../../../src/support/diagnostic.js";
import { digest } from "../../../src/support/digest.js";
import { Random } from "../../../src/support/random.js";
import { Desk, failure } from "../desk.js";

const desk = new Desk();
const CODE = "export const f = (s, g) => s + g(1n), half = (x) => x / 2;";
const DECLARATIONS = "(declare-oracle-fun half (Float32) Real) (declare-oracle-fun f (String (-> Int Int)) String)";
const INPUTS = ['"é""\\u{a}"', "(lambda ((x Int)) (- x 4))"];
let saved: string;

beforeAll(async () => {
  await desk.cell("js", CODE);
  await (await desk.declare("(declare-oracle-fun half (Float32) Real)")).ask("((_ to_fp 8 24) RNE 1.5)");
  await (await desk.declare(DECLARATIONS)).ask(...INPUTS);
  expect(await desk.registry.save("answers.json")).toEqual({ saved: 2, doubted: 0 });
  saved = readFileSync(join(desk.folder, "answers.json"), "utf8");
});

async function restore(text: string, declarations = DECLARATIONS) {
  desk.registry.clear();
  desk.write("given.json", text);
  const query = await desk.declare(declarations);
  const count = () => query.oracles.reduce((sum, { assumptions }) => sum + assumptions.length, 0);
  return { ...query, count, result: desk.registry.restore("given.json", query.oracles) };
}

/** The saved file with a change, and a checksum that fits. */
function forged(change: (oracles: { assumptions: unknown[] }[]) => void) {
  const file = JSON.parse(saved);
  change(file.oracles);
  return JSON.stringify({ ...file, checksum: digest(JSON.stringify(file.oracles)) });
}

describe("saved assumptions", () => {
  it("spare the calls, also after a change of layout", async () => {
    const { result, ask, oracle } = await restore(
      `\ufeff${JSON.stringify(JSON.parse(saved), null, 2).replaceAll("\n", "\r\n")}`,
    );
    expect(await result).toEqual({ loaded: 2, skipped: [] });
    expect([await ask(...INPUTS), oracle.usage.calls]).toEqual(['"\\u{e9}""\\u{a}-3"', 0]);
  });

  it("skip the oracles that are not declared", async () => {
    expect(await (await restore(saved, "(declare-oracle-fun half (Float32) Real)")).result).toEqual({
      loaded: 1,
      skipped: ["f"],
    });
    expect((await failure((await restore(saved, "")).result)).message).toMatch(
      /none of its oracles \(half, f\) is declared/,
    );
  });

  it.each([
    ["another signature", () => saved, DECLARATIONS.replace("(String", "(Int"), /the signature of f has changed/],
    ["other code", () => saved, DECLARATIONS.replace("String)", "String half)"), /the code of f has changed/],
    ["a later version", () => saved.replace('"version":1', '"version":2'), DECLARATIONS, /version 2/],
    ["an edited answer", () => saved.replace("0.75", "0.76"), DECLARATIONS, /damaged/],
    ["another kind of file", () => "null", DECLARATIONS, /not a file of assumptions/],
    ["a wrong sort", () => forged(([, f]) => f.assumptions.push(["1", "2", "3"])), DECLARATIONS, /sort String/],
    [
      "two answers to one input",
      () => forged(([, f]) => f.assumptions.push([...INPUTS, '""'])),
      DECLARATIONS,
      /contradicts an earlier answer to \(f /,
    ],
  ])("are refused whole for %s", async (_, text, declarations, reason) => {
    const { result, count } = await restore(text(), declarations);
    expect((await failure(result)).message).toMatch(reason);
    expect(count()).toBe(0);
  });

  it("leave no draft behind when they cannot be written", async () => {
    expect((await failure(desk.registry.save("."))).code).toBe("unwritable-file");
    expect((await failure(desk.registry.save("nowhere/a.json"))).code).toBe("unwritable-file");
    expect(readdirSync(desk.folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });

  it("are read as they were saved or refused, however they are damaged", async () => {
    const random = new Random(3);
    const junk = ["", '"', "[", "]", "{}", "null", ",", "0", "(", "\\", "[[]]"];
    const damage = (text: string) => {
      const at = random.below(text.length);
      return text.slice(0, at) + random.pick(junk) + text.slice(at + random.below(6));
    };
    for (let i = 0; i < Number(process.env.SMTO_FUZZ_RUNS ?? 200); i++) {
      const isForged = i % 2 === 1;
      const row = random.chance(0.2) ? JSON.parse(random.pick(["null", "[1]", "[]"])) : [...INPUTS, '"a"'].map(damage);
      const { result, count } = await restore(isForged ? forged(([, f]) => f.assumptions.push(row)) : damage(saved));
      const outcome = await result.catch((error) => (error instanceof Diagnostic ? undefined : Promise.reject(error)));
      expect(count()).toBe(outcome ? (isForged ? outcome.loaded : 2) : 0);
    }
  });
});
