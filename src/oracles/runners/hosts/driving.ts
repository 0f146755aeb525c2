import { termValue, type Term } from "../../../terms/term.js";
import type { DriveReply } from "../../code.js";
import { toWire, type Lending } from "../values/marshal.js";
import type { Named, Request, Wire } from "./protocol.js";

/** The reply to `smto.ask` or `smto.add`, with native values. */
export function replyTo({ answer, error }: DriveReply, lend: Lending): Request & { kind: "driven" } {
  if (!answer) return { kind: "driven", error };
  const wire = (term: Term): Wire => toWire(termValue(term), lend, true);
  const wires = (values: Named<Term>): Named<Wire> => values.map(([name, term]) => [name, wire(term)]);
  const { model, models, solution, value } = answer;
  const values = { model: model && wires(model), models: models?.map(wires), solution: solution && wires(solution) };
  return { kind: "driven", answer: { ...answer, ...values, value: value && wire(value) } };
}
