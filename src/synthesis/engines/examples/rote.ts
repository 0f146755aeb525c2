import type { Sample } from "../../../terms/algebra/fitting.js";
import { operatorName } from "../../../terms/algebra/normal.js";
import { Bool, Str } from "../../../terms/sort.js";
import type { Term } from "../../../terms/term.js";
import { subterms } from "../../../terms/traverse.js";
import { valueKey } from "../../../terms/values/values.js";

/** Keys of values that any rule may mention: small numbers, and texts of up to one character. */
const PLAIN = /^(-?[012]|".?")$/;

/** Whether a term is a table in disguise: it quotes the examples, and has about a case or a quotation for each. */
export function isRote(body: Term, examples: readonly Sample[]): boolean {
  const outputs = new Set(examples.map(({ output }) => valueKey(output)));
  if (outputs.size === 1) return false;
  const values = new Set([...outputs, ...examples.flatMap(({ inputs }) => inputs.map(valueKey))]);
  const parts = subterms(body);
  const keys = parts.flatMap((term) => (term.kind === "literal" && term.sort !== Bool ? valueKey(term) : []));
  const quoted = keys.filter((key) => values.has(key) && !PLAIN.test(key)).length;
  const branches = parts.filter((term) => ["ite", "or"].includes(operatorName(term))).length;
  if (branches > 0) return quoted > 0 && branches + quoted >= examples.length;
  return quoted >= (body.sort === Str ? 1 : Math.max(2, examples.length - 1));
}
