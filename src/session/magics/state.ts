import type { Span } from "../../support/diagnostic.js";
import { textOf } from "../../syntax/sexpr.js";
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

  function summarize({ name, recording, contribution }: Cell): CellSummary {
    const inForce = recording.parts.flatMap((part) => {
      if (part.kind === "module") return modules.has(part.module) ? describe(part.module) : [];
      const own = part.kind === "commands" ? [...(forms.get(part.source)?.values() ?? [])] : [];
      return own.sort((a, b) => a.start - b.start).map(textOf);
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
  return code.functions.length === 0 ? [] : [`${magic} ; ${code.functions.join(", ")}`];
}
