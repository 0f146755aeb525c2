// A command of our own that answers a question and leaves the state as it is. One file holds all of it.
import { command, type CommandDefinition, type Elaboration } from "../../language/commands/elaboration.js";
import type { SExpr } from "../../syntax/sexpr.js";
import type { Execution } from "../execution.js";
import type { Output } from "../outputs.js";

export interface Extension extends CommandDefinition {
  run(operands: unknown, execution: Execution): Promise<Output | undefined>;
}

export interface ExtensionParts<Operands> extends Pick<CommandDefinition, "usage" | "arity" | "doc"> {
  /** Checks the arguments. This also happens when the cell is only checked again. */
  read(args: readonly SExpr[], context: Elaboration): Operands;
  run(operands: Operands, execution: Execution): Promise<Output | undefined>;
}

export function extension<Operands>({ usage, arity, doc, read, run }: ExtensionParts<Operands>): Extension {
  const definition: CommandDefinition = command(usage, arity, doc, (args, context) => ({
    kind: "extension",
    name: definition.name,
    operands: read(args, context),
  }));
  return { ...definition, run: (operands, execution) => run(operands as Operands, execution) };
}
