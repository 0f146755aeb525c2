// Values that reach us as SMT-LIB text: from executables, from users' code and from saved files.
import { readValue, scopeOf } from "../language/replies.js";
import type { Scope } from "../language/scope.js";
import { Diagnostic } from "../support/diagnostic.js";
import { read } from "../syntax/reader.js";
import { excerpt, type SExpr } from "../syntax/sexpr.js";
import type { Sort } from "../terms/sort.js";
import type { Value } from "../terms/term.js";
import { abridge } from "./describe.js";
import { wrongSort } from "./runners/provider.js";

const scopes = new WeakMap<Sort, Scope>();

/** Throws a Fault that starts with `verb` if the form is no value of this sort. */
export function valueOfForm(form: SExpr, sort: Sort, verb: string): Value {
  const scope = scopes.get(sort) ?? scopeOf([], { sorts: [sort] });
  scopes.set(sort, scope);
  try {
    return readValue(form, sort, scope);
  } catch (error) {
    if (!(error instanceof Diagnostic)) throw error;
    throw wrongSort(`${verb} ${excerpt(form)}`, sort, form.kind === "list" ? error.message : undefined);
  }
}

export function valueOfText(text: string, sort: Sort, verb: string): Value {
  const { forms, whole } = formsOf(text);
  if (whole && forms.length === 1) return valueOfForm(forms[0], sort, verb);
  throw wrongSort(`${verb} ${abridge(JSON.stringify(text))}`, sort);
}

/** The S-expressions of a text, as far as it can be read. */
export function formsOf(text: string): { forms: SExpr[]; whole: boolean } {
  const forms: SExpr[] = [];
  try {
    for (const form of read({ name: "reply", text })) forms.push(form);
    return { forms, whole: true };
  } catch (error) {
    if (error instanceof Diagnostic) return { forms, whole: false };
    throw error;
  }
}
