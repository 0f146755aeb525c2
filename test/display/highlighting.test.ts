import { StringStream } from "@codemirror/language";
import { expect, it } from "vitest";
import { smtlib } from "../../extension/src/smtlib.js";
import { commandTable } from "../../src/language/elaborate.js";

function styleOfHead(name: string): string | null {
  const [stream, state] = [new StringStream(`(${name} x)`, 2, 2), smtlib.startState!(2)];
  smtlib.token(stream, state);
  stream.start = stream.pos;
  return smtlib.token(stream, state);
}

it("the extension highlights every command that the kernel knows", () =>
  expect([...commandTable.keys()].filter((name) => styleOfHead(name) !== "keyword")).toEqual([]));

it("and no function whose name merely begins like one", () =>
  expect(["inv", "check", "asserted"].map(styleOfHead)).not.toContain("keyword"));
