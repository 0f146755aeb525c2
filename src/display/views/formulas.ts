// Terms, values and oracle calls as they appear in tables and listings.
import { sum } from "d3-array";
import { diffArrays } from "diff/lib/diff/array.js";
import type { OracleCall } from "../../oracles/oracle.js";
import type { Found } from "../../synthesis/problem.js";
import { printSort } from "../../terms/printing/print.js";
import { printIndented, printInfix, showValue } from "../../terms/printing/readable.js";
import { printSolution } from "../../terms/printing/wording.js";
import { fresh, lambda, unlambda, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { instantiate, size } from "../../terms/traverse.js";
import { changed, code, joined, muted, row, strong, table, type Block, type Inline } from "../document/blocks.js";
import { firstRows } from "../document/words.js";

/** The longest text in a cell of a table of rounds, and in a table of values. */
const BRIEF = 160;
const FULL = 4000;
const MODEL_ROWS = 500;
/** A larger definition is printed with `let`, and no infix form. */
const WRITTEN_OUT = 2000;
const COLOURED = 20_000;
/** A text with this many times more new characters than old ones is marked as new throughout. */
const NOVEL = 4;

const TOKEN = /("(?:[^"]|"")*"|\|[^|]*\||[(),]|\s+|[^\s(),]+)/;
const KEYWORD =
  /^(define-[\w-]+|declare-[\w-]+|synth-[\w-]+|assert|constraint|let|ite|lambda|forall|exists|if|then|else)$/;
const LITERAL = /^(-?\d[\d./e-]*|#[xb][\da-f]+|true|false|".*)$/s;

export function clipped(text: string, length = BRIEF): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/\p{Cs}$/u, "")}…`;
}

function tokensOf(text: string): string[] {
  return text.split(TOKEN).filter(Boolean);
}

/** SMT-LIB or infix text with its keywords and literals picked out. */
export function coloured(text: string): Inline {
  if (text.length > COLOURED) return text;
  return tokensOf(text).map((content): Inline => {
    const style = KEYWORD.test(content) ? "keyword" : LITERAL.test(content) ? "literal" : undefined;
    return style ? { style, content } : content;
  });
}

export function brief(term: Term): Inline {
  return code(clipped(printInfix(term)));
}

/** With no decimal beside a bit-vector, for which a table of rounds has no room. */
export function briefValue(value: Term): string {
  return clipped(value.kind === "literal" ? printInfix(value) : showValue(value));
}

/** "f(x, y)" for a function, and the bare name for a constant. */
export function headOf(symbol: Variable, definition: Term): string {
  const { variables } = unlambda(definition);
  return variables.length === 0 ? symbol.name : `${symbol.name}(${variables.map((v) => v.name).join(", ")})`;
}

/** "x = 3" or "f(x) = x + 1", marking what differs from the earlier definition, if there is one. */
export function equation(symbol: Variable, definition: Term, earlier?: Term): Inline {
  return code(`${headOf(symbol, definition)} = `, rightSide(definition, earlier));
}

export function rightSide(definition: Term, earlier?: Term): Inline {
  const textOf = (term: Term): string => (term.kind === "binder" ? printInfix(unlambda(term).body) : showValue(term));
  return earlier ? difference(textOf(earlier), textOf(definition)) : clipped(textOf(definition));
}

/** A long text is shown from shortly before its first change. */
function difference(before: string, after: string): Inline {
  let common = 0;
  while (common < after.length && before[common] === after[common]) common++;
  const isLate = after.length > BRIEF && common > BRIEF / 2 && common < after.length;
  const start = isLate ? after.lastIndexOf(" ", common - BRIEF / 4) + 1 : 0;
  const [old, now] = [before, after].map((text) => tokensOf(text.slice(start, start + BRIEF)));
  const runs: { text: string; added: boolean }[] = [];
  for (const { value, added, removed } of diffArrays(old, now)) {
    const [text, last] = [removed ? "" : value.join(""), runs.at(-1)];
    if (last && (last.added === added || !text.trim())) last.text += text;
    else runs.push({ text, added });
  }
  // What little a new text shares with the old is chance, and would only break up the mark.
  const lengthOf = (added: boolean): number => sum(runs, (run) => (run.added === added ? run.text.length : 0));
  const marked = lengthOf(true) > NOVEL * lengthOf(false) ? [{ text: now.join(""), added: true }] : runs;
  const parts = marked.map(({ text, added }): Inline => {
    const core = text.trim();
    return added && core ? [text.slice(0, text.indexOf(core)), changed(core), text.slice(text.trimEnd().length)] : text;
  });
  return [start > 0 ? "… " : "", parts, after.length > start + BRIEF ? "…" : ""];
}

export function application(name: string, inputs: readonly Term[]): string {
  // The oracle of a declare-correctness-oracle has a suffix, which keeps its name from clashing.
  return `${name.replace(/!correct!*$/, "")}(${clipped(inputs.map((input) => printInfix(input)).join(", "))})`;
}

/** "isPrime(4) = false" */
export function exchange({ oracle, inputs, outputs }: OracleCall): Inline {
  const response = outputs.map(briefValue).join(", ");
  return code(`${application(oracle, inputs)} = `, coloured(outputs.length === 1 ? response : `(${response})`));
}

/** Names and their values, aligned. */
export function valueTable(entries: readonly (readonly [name: string, value: Term])[]): Block[] {
  const show = ([name, value]: (typeof entries)[number]) =>
    row(code(strong(clipped(name))), code("= ", fullValue(value)), muted(code(printSort(value.sort))));
  return entries.length === 0 ? [] : [{ kind: "panel", blocks: table(firstRows(entries, MODEL_ROWS, show)) }];
}

export function fullValue(value: Term): Inline {
  return coloured(clipped(showValue(value), FULL));
}

export function modelTable(model: Substitution): Block[] {
  const entries = [...model].map(([symbol, value]) => [symbol, plainlyNamed(value)] as const);
  return valueTable(entries.map(([symbol, value]) => [headOf(symbol, value), unlambda(value).body]));
}

/** Z3 calls a function's parameters x!0, x!1 and so on. */
function plainlyNamed(value: Term): Term {
  const { variables } = unlambda(value);
  if (variables.length === 0 || !variables.every(({ name }) => /^x!\d+$/.test(name))) return value;
  const parameters = variables.map(({ sort }, i) => fresh(variables.length <= 3 ? "xyz"[i] : `x${i + 1}`, sort));
  return lambda(parameters, instantiate(value, parameters));
}

/** The functions as SMT-LIB, ready to copy, beside their infix forms. */
export function definitions(found: Pick<Found, "solution" | "functions">): Block[] {
  const entries = [...found.solution];
  const share = entries.some(([, definition]) => size(definition) > WRITTEN_OUT);
  const standard = printSolution(found, { share }).map((text) => printIndented(text));
  const forms = share ? [standard] : [standard, entries.map((entry) => infixDefinition(...entry))];
  return entries.length === 0 ? [] : [{ kind: "listings", listings: forms.map((lines) => coloured(lines.join("\n"))) }];
}

/** A long chain of conditions gets a line for each. */
function infixDefinition(symbol: Variable, definition: Term): string {
  const [head, body] = [headOf(symbol, definition), showValue(unlambda(definition).body)];
  if (head.length + body.length < 60) return `${head} = ${body}`;
  let depth = 0;
  const tokens = tokensOf(body).map((token) => {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    return token === "else" ? `\n${"  ".repeat(depth + 1)}else` : token;
  });
  return `${head} =\n  ${tokens.join("").replaceAll(" \n", "\n")}`;
}

export function names(list: readonly string[]): Inline {
  return joined(
    list.map((name) => code(name)),
    ", ",
  );
}
