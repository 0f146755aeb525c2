// Takes S-expressions apart, and says what was expected where they have another shape.
import { Diagnostic, type Span } from "../support/diagnostic.js";
import { checkLimit } from "../syntax/limits.js";
import { excerpt, spanOf, type Atom, type SExpr } from "../syntax/sexpr.js";
import { didYouMean } from "./suggest.js";

/** `code` is the Diagnostic's. */
export function fail(span: Span, code: string, message: string, hint?: string): never {
  throw new Diagnostic(code, message, { span: spanOf(span), hint });
}

export function unexpected(found: SExpr, wanted: string, hint?: string): never {
  fail(found, "malformed", `Expected ${wanted}, but found ${excerpt(found)}.`, hint);
}

export function count(n: number, noun: string): string {
  return `${n} ${noun}${n === 1 ? "" : "s"}`;
}

export function listOf(sexpr: SExpr, wanted: string): readonly SExpr[] {
  return sexpr.kind === "list" ? sexpr.items : unexpected(sexpr, wanted);
}

/** A list of exactly this length. */
export function tupleOf(sexpr: SExpr, length: number, wanted: string, hint?: string): readonly SExpr[] {
  return sexpr.kind === "list" && sexpr.items.length === length ? sexpr.items : unexpected(sexpr, wanted, hint);
}

export function symbolOf(sexpr: SExpr, wanted: string = "a name"): Atom {
  return sexpr.kind === "symbol" ? sexpr : unexpected(sexpr, wanted);
}

export function keywordOf(sexpr: SExpr): string {
  if (sexpr.kind === "keyword") return sexpr.text;
  unexpected(sexpr, "a keyword", sexpr.kind === "symbol" ? `Write :${sexpr.text}, with the colon.` : undefined);
}

export function booleanOf(sexpr: SExpr): boolean {
  if (sexpr.kind !== "symbol" || !["true", "false"].includes(sexpr.text)) unexpected(sexpr, "true or false");
  return sexpr.text === "true";
}

/** A numeral that counts or indexes something. */
export function numeralOf(sexpr: SExpr): number {
  if (sexpr.kind !== "numeral") unexpected(sexpr, "a numeral");
  const n = Number(sexpr.text);
  checkLimit("index", n, sexpr);
  return n;
}

/** Checks that no two of these names are the same. */
export function checkDistinct(names: readonly Atom[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name.text)) fail(name, "redeclared", `${name.text} appears twice in this list.`);
    seen.add(name.text);
  }
}

export interface Attribute {
  readonly keyword: Atom;
  readonly value?: SExpr;
}

export function attributesOf(items: readonly SExpr[]): Attribute[] {
  const attributes: Attribute[] = [];
  for (let i = 0; i < items.length; i++) {
    const keyword = items[i];
    if (keyword.kind !== "keyword") unexpected(keyword, "an attribute, such as :named");
    const hasValue = i + 1 < items.length && items[i + 1].kind !== "keyword";
    attributes.push({ keyword, value: hasValue ? items[++i] : undefined });
  }
  return attributes;
}

export function valueOf({ keyword, value }: Attribute): SExpr {
  return value ?? fail(keyword, "malformed", `${keyword.text} needs a value.`);
}

export function findAttribute(attributes: readonly Attribute[], keyword: string): Attribute | undefined {
  return attributes.find((attribute) => attribute.keyword.text === keyword);
}

/** The attributes around a term `(! TERM ATTRIBUTES)`; none around any other. */
export function annotationsOf(sexpr: SExpr): Attribute[] {
  const attributes: Attribute[][] = [];
  for (; sexpr.kind === "list" && sexpr.items.length > 1; sexpr = sexpr.items[1]) {
    const [head] = sexpr.items;
    if (head.kind !== "symbol" || head.text !== "!") break;
    attributes.push(attributesOf(sexpr.items.slice(2)));
  }
  return attributes.flat();
}

/** Checks that each attribute is one of these. */
export function checkKeywords(attributes: readonly Attribute[], known: readonly string[]): readonly Attribute[] {
  const stray = attributes.find(({ keyword }) => !known.includes(keyword.text))?.keyword;
  return stray ? unexpected(stray, known.join(" or "), didYouMean(stray.text, known)) : attributes;
}
