import type { SExpr } from "../../syntax/sexpr.js";
import { Scope } from "../scope.js";
import { booleanOf, keywordOf, listOf, numeralOf, symbolOf, tupleOf, unexpected } from "../shapes.js";
import { didYouMean } from "../suggest.js";
import type { Action } from "./actions.js";
import { command, type CommandDefinition, type Elaboration } from "./elaboration.js";

const FEATURES = [":grammars", ":fwd-decls", ":recursion", ":oracles", ":weights"];

function setOption([name, ...rest]: readonly SExpr[], context: Elaboration): Action {
  const keyword = keywordOf(name);
  const value = rest.at(0);
  if (value && (keyword === ":global-declarations" || keyword === ":global-decls")) {
    context.scope = context.scope.withGlobalDeclarations(booleanOf(value));
  }
  return { kind: "set-option", keyword, value };
}

function setFeature([name, value]: readonly SExpr[]): Action {
  const keyword = keywordOf(name);
  if (!FEATURES.includes(keyword)) {
    unexpected(name, "a feature", didYouMean(keyword, FEATURES) ?? `The features are ${FEATURES.join(", ")}.`);
  }
  return { kind: "set-feature", keyword, enabled: booleanOf(value) };
}

/** They tuned the solvers of the time, so they are kept as mere information. */
function setOptions([list]: readonly SExpr[]): Action[] {
  return listOf(list, "a list of options").map((option) => {
    const [name, value] = tupleOf(option, 2, 'a name and a value, such as (samples "10")');
    return { kind: "set-info", keyword: `:${symbolOf(name).text}`, value };
  });
}

function stack(kind: "push" | "pop"): CommandDefinition["elaborate"] {
  return (args, context) => {
    const levels = args.length > 0 ? numeralOf(args[0]) : 1;
    context.scope = context.scope[kind](levels, context.form);
    return { kind, levels };
  };
}

function textOf(sexpr: SExpr): string {
  return sexpr.kind === "list" ? unexpected(sexpr, "a string") : sexpr.text;
}

export const settings: readonly CommandDefinition[] = [
  command("(set-logic LOGIC)", 1, "Names the logic. Every theory is available whatever it says.", ([logic]) => ({
    kind: "set-logic",
    logic: symbolOf(logic, "the name of a logic").text,
  })),
  command("(set-option :KEYWORD VALUE)", [1, 2], "Sets an option, such as :timeout or :strategy.", setOption),
  command("(get-option :KEYWORD)", 1, "Shows an option's value.", ([name]) => ({
    kind: "get-option",
    keyword: keywordOf(name),
  })),
  command("(set-info :KEYWORD VALUE*)", [1, Infinity], "Notes something about the problem.", (args) => ({
    kind: "set-info",
    keyword: keywordOf(args[0]),
    value: args.at(1),
  })),
  command("(get-info :KEYWORD)", 1, "Shows :name, :version, :reason-unknown and the like.", ([name]) => ({
    kind: "get-info",
    keyword: keywordOf(name),
  })),
  command("(set-feature :FEATURE BOOL)", 2, "Accepted for SyGuS's sake. Every feature is always on.", setFeature),
  command("(set-options ((NAME VALUE)*))", 1, "From SyGuS 1.0. It has no effect.", setOptions),
  command("(push [N])", [0, 1], "Opens a scope for declarations and assertions.", stack("push")),
  command("(pop [N])", [0, 1], "Drops all since the matching push, except what oracles said.", stack("pop")),
  command("(reset-assertions)", 0, "Drops all assertions and scopes.", (_, context) => {
    context.scope = context.scope.resetAssertions();
    return { kind: "reset-assertions" };
  }),
  command("(reset)", 0, "Drops all declarations, assertions and options.", (_, context) => {
    context.scope = Scope.empty();
    return { kind: "reset" };
  }),
  command("(echo STRING)", 1, "Prints the string.", ([text]) => ({ kind: "echo", text: textOf(text) })),
  command("(help [TOPIC])", [0, 1], "Explains a command, an operator or an option.", (args) => ({
    kind: "help",
    topic: args.map(textOf).at(0),
  })),
  command("(exit)", 0, "Ends a script.", () => ({ kind: "exit" })),
];
