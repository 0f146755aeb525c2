// What the kernel's two processes say to each other. The one with the sockets holds the journal and never computes.
// The other holds the session, and can be killed and rebuilt from that journal.
import type { Completeness, Completions, Execution, Failure, MimeBundle, Output } from "../jupyter/interpreter.js";

/** Serialized entries by key, which only the session's process reads. */
export type Journal = ReadonlyMap<string, Uint8Array>;

/** What the session's process can be asked, one thing at a time. */
export interface Service {
  restore(journal: Journal): void;
  execute(execution: Execution): { failure?: Failure; staleCells: readonly string[] };
  evaluate(expression: string): { data: MimeBundle } | { failure: Failure };
  complete(code: string, cursor: number): Completions;
  inspect(code: string, cursor: number): MimeBundle | undefined;
  isComplete(code: string): Completeness;
}

export type Request =
  | { readonly kind: "call"; readonly method: keyof Service; readonly args: readonly unknown[] }
  | { readonly kind: "interrupt" };

export type Report =
  /** Sent before any work on a call. A process that is lost sooner has done none of it. */
  | { readonly kind: "begun" }
  | { readonly kind: "output"; readonly method: keyof Output; readonly args: readonly unknown[] }
  /** What to put in the display of a running query if the process is lost; nothing once the query has ended. */
  | { readonly kind: "fallback"; readonly update?: Parameters<Output["update"]> }
  /** An entry that is undefined is deleted. */
  | { readonly kind: "journal"; readonly changes: readonly (readonly [string, Uint8Array | undefined])[] }
  | { readonly kind: "return"; readonly value: unknown }
  | { readonly kind: "throw"; readonly error: unknown };
