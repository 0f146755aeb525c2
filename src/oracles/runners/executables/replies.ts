// What an executable printed. The standard wants tuples, `(true 3)`, and Delphi bare terms, `true 3`.
import type { Implementation } from "../../../language/commands/actions.js";
import { headOf, type List, type SExpr } from "../../../syntax/sexpr.js";
import { abridge } from "../../describe.js";
import { formsOf, valueOfForm } from "../../text.js";
import type { Reply } from "../provider.js";
import { Fault } from "../runner.js";

/** The sign in `1 / 3`, as Delphi writes it, or a string, which may hold anything. */
const INFIX_FRACTION = /"[^"]*"|(?<=\d) \/ (?=\d)/g;

/** Reads the output by its own convention, or else strictly by the other. Throws a Fault if neither fits. */
export function readOutput<T>(output: string, convention: Implementation["convention"], read: (reply: Reply) => T): T {
  const text = output.replace(/^\ufeff/, "").trim();
  const { forms, whole } = formsOf(text.replace(INFIX_FRACTION, (token) => (token[0] === '"' ? token : "/")));
  const describe = (): string => (text ? `printed ${abridge(text.replace(/\s+/g, " "))}` : "printed nothing");
  const reply = (items: readonly SExpr[], extra: Partial<Reply>): Reply => ({
    size: items.length,
    value: (index, sort) => valueOfForm(items[index], sort, "printed"),
    describe,
    ...extra,
  });
  const bare = reply(forms.flatMap(modelValues), { open: convention === "delphi" });
  if (!whole) return readUnfinished(bare, read);
  if (!forms.every((form): form is List => form.kind === "list")) return read(bare);
  const rows = forms.map(({ items }) => items).filter((items) => items.length > 0);
  const tuples = reply(rows.flat(), { groups: rows.map((row) => row.length) });
  const [first, second] = convention === "standard" ? [tuples, bare] : [bare, tuples];
  try {
    return read(first);
  } catch (fault) {
    if (!(fault instanceof Fault)) throw fault;
    try {
      return read(second);
    } catch {
      throw fault;
    }
  }
}

/** Only the answer of a Delphi function may be followed by what is no SMT-LIB. */
function readUnfinished<T>(reply: Reply, read: (reply: Reply) => T): T {
  if (reply.open && reply.size > 0) return read({ ...reply, groups: [Infinity] });
  throw new Fault("oracle-reply", `${reply.describe()}, which is not SMT-LIB`);
}

/** `(model (define-fun z () Int 3))` stands for 3. */
function modelValues(form: SExpr): readonly SExpr[] {
  if (form.kind !== "list" || headOf(form) !== "model") return [form];
  return form.items.slice(1).map((entry) => {
    const [, , parameters, , body] = entry.kind === "list" ? entry.items : [];
    return body && parameters.kind === "list" && parameters.items.length === 0 ? body : entry;
  });
}
