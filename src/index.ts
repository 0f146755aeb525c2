/**
 * Satisfiability and synthesis modulo oracles, as a library.
 *
 * ```ts
 * const session = new Session();
 * const { outputs } = await session.run("(declare-const x Int) (assert (= (* x x) 49)) (check-sat) (get-model)");
 * for (const output of outputs) console.log(responseOf(output));
 * await session.close();
 * ```
 */
export { Session } from "./platform/node.js";
export type { CellRequest, Placement, SessionOptions } from "./session/requests.js";
export type { CellEvent, CellResult, Fault, Output, Run, SatOutput, SynthesisOutput } from "./session/outputs.js";
export type { Term } from "./terms/term.js";
export { responseOf } from "./display/responses.js";
export { formatFault } from "./display/diagnostic.js";
export { printTerm } from "./terms/printing/print.js";
