// Top-level forms to commands. The dialects end here.
import { Diagnostic, type Source } from "../support/diagnostic.js";
import { read } from "../syntax/reader.js";
import { excerpt, headOf, spanOf, type Atom, type List, type SExpr } from "../syntax/sexpr.js";
import type { Action, Command } from "./commands/actions.js";
import { assertions } from "./commands/assertions.js";
import { declarations } from "./commands/declarations.js";
import { Elaboration, type CommandDefinition } from "./commands/elaboration.js";
import { oracles } from "./commands/oracles.js";
import { aboutTerm, queries } from "./commands/queries.js";
import { settings } from "./commands/settings.js";
import { synthesis } from "./commands/synthesis.js";
import { ownerOf } from "./foreign.js";
import { Scope } from "./scope.js";
import { count, fail } from "./shapes.js";
import { didYouMean } from "./suggest.js";
import { infixHint } from "./terms/unknown.js";

export interface Elaborated {
  readonly commands: Command[];
  /** The scope after them. */
  readonly scope: Scope;
}

const GROUPS = {
  Declarations: declarations,
  Assertions: assertions,
  Queries: queries,
  Synthesis: synthesis,
  Oracles: oracles,
  Settings: settings,
};

export const commandTable: ReadonlyMap<string, CommandDefinition & { readonly group: string }> = new Map(
  Object.entries(GROUPS).flatMap(([group, entries]) => entries.map((entry) => [entry.name, { ...entry, group }])),
);

/** Commands that a higher layer adds, by name. Each gives way to a user's own symbol of that name. */
export type Extensions = ReadonlyMap<string, CommandDefinition>;

/** A form that is no command is a term to evaluate. Each Diagnostic that this throws has a span and a hint. */
export function elaborate(form: SExpr, scope: Scope, extensions?: Extensions): Elaborated {
  const context = new Elaboration(form, scope);
  const span = spanOf(form);
  const actions = actionsOf(form, context, extensions);
  const commands = (Array.isArray(actions) ? actions : [actions]).map((action) => Object.assign(action, { span }));
  return { commands, scope: context.scope };
}

export function elaborateAll(source: Source, scope: Scope = Scope.empty()): Elaborated {
  const commands: Command[] = [];
  for (const form of read(source)) {
    const next = elaborate(form, scope);
    for (const command of next.commands) commands.push(command);
    scope = next.scope;
  }
  return { commands, scope };
}

function actionsOf(form: SExpr, context: Elaboration, extensions?: Extensions): Action | Action[] {
  const name = headOf(form) ?? "";
  const known = commandTable.get(name);
  const definition =
    context.scope.symbol(name) && (known?.givesWay ?? !known) ? undefined : (known ?? extensions?.get(name));
  try {
    if (definition && form.kind === "list") return definition.elaborate(argumentsOf(form, definition), context);
    const owner = context.scope.symbol(name) ? undefined : ownerOf(name, "command");
    if (owner) return { kind: "unsupported", name, owner };
    return aboutTerm("eval")([form], context);
  } catch (error) {
    if (!(error instanceof Diagnostic)) throw error;
    const head = form.kind === "list" ? form.items.at(0) : form;
    if (error.code === "unknown-symbol" && head?.kind === "symbol" && error.span?.start === head.start) {
      checkMisspelling(head, form);
    }
    const hint = error.hint ?? (definition ? `Write ${definition.usage}.` : "%help lists the commands and operators.");
    throw new Diagnostic(error.code, error.message, { span: spanOf(error.span ?? form), hint });
  }
}

function argumentsOf(form: List, { name, arity: [least, most] }: CommandDefinition): SExpr[] {
  const args = form.items.slice(1);
  if (args.length >= least && args.length <= most) return args;
  const swallowed = args.slice(least).find((arg) => commandTable.has(headOf(arg) ?? ""));
  if (swallowed) {
    const message = `${excerpt(swallowed)} is inside the ${name} before it.`;
    fail(swallowed, "arity", message, `Add a closing parenthesis to end the ${name}.`);
  }
  const hint = args.length > most ? infixHint(args.slice(most - 1)) : undefined;
  const bound = least === most ? "" : args.length < least ? "at least " : "at most ";
  const wanted = most === 0 ? "no arguments" : bound + count(args.length < least ? least : most, "argument");
  fail(args.at(most) ?? form, "arity", `${name} takes ${wanted}, but has ${args.length || "none"}.`, hint);
}

/** Throws if an unknown name at the start of a form was more likely meant as a command than as a term. */
function checkMisspelling(head: Atom, form: SExpr): void {
  const known = commandTable.get(head.text);
  if (known) fail(head, "malformed", `${head.text} needs parentheses around it.`, `Write ${known.usage}.`);
  const suggestion = form.kind === "list" ? didYouMean(head.text, commandTable.keys()) : undefined;
  if (!suggestion && !/^(declare|define|check|get|set|assert)-/.test(head.text)) return;
  fail(head, "unknown-command", `Unknown command ${head.text}.`, suggestion ?? "%help lists the commands.");
}
