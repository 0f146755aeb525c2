import type { Span } from "../../support/diagnostic.js";
import { textOf } from "../../syntax/sexpr.js";
import { printTerm } from "../../terms/printing/print.js";
import type { Commands } from "../cells/contribution.js";
import type { Cell } from "../cells/notebook.js";
import type { Execution } from "../execution.js";
import type { CellSummary, Output } from "../outputs.js";
import { itemsOf } from "../state/chain.js";
import type { Module } from "../state/module.js";
import { printOptionValue } from "../state/options.js";

/** What `%state` shows. */
export function summaryOf({ state, position, services }: Execution): Output {
  const { declarations, assertions, specification } = state.frame;
  const spans = [...itemsOf(declarations), ...itemsOf(assertions), ...itemsOf(specification)].map(({ span }) => span);
  const forms = new Map<Span["source"], Map<number, Span>>();
  for (const span of spans) forms.set(span.source, (forms.get(span.source) ?? new Map()).set(span.start, span));
  const modules = new Set(itemsOf(state.modules));

  function statedBy({ source, constants = new Map() }: Commands): string[] {
    const values = [...constants].map(([name, value]) => `${name} = ${printTerm(value)}`).join(", ");
    const own = [...(forms.get(source)?.values() ?? [])].sort((a, b) => a.start - b.start);
    return own.map((span) => textOf(span) + (values && ` ; ${values}`));
  }

  function summarize({ name, recording, contribution }: Cell): CellSummary {
    const inForce = recording.parts.flatMap((part) => {
      if (part.kind === "module")
        return modules.has(part.module) ? [...describe(part.module), ...part.added.flatMap(statedBy)] : [];
      if (part.kind === "set") return forms.get(part.span.source)?.has(part.span.start) ? textOf(part.span) : [];
      return part.kind === "commands" ? statedBy(part) : [];
    });
    const cutShort = recording.parts.some((part) => part.kind === "commands" && part.limit !== undefined);
    return { name, inForce, problem: contribution.fault?.message ?? (cutShort ? "It was interrupted." : undefined) };
  }

  const cells = position.above.map(summarize).filter(({ inForce, problem }) => inForce.length > 0 || problem);
  const options = Object.entries(state.options).flatMap(([keyword, value]) =>
    value === undefined || value === services.initial.options[keyword]
      ? []
      : [{ keyword, value: printOptionValue(keyword, value) }],
  );
  return { kind: "state", cells, options };
}

function describe({ origin, code }: Module): string[] {
  const magic = "path" in origin ? `%load ${origin.path}` : `%%${origin.language}`;
  return !code?.functions.length ? [] : [`${magic} ; ${code.functions.join(", ")}`];
}
