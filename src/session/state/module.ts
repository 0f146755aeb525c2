import type { Code, Language } from "../../oracles/code.js";
import type { Span } from "../../support/diagnostic.js";

/** Users' code: the body of a `%%` cell, or a file. */
export type Origin = { readonly language: Language; readonly body: Span } | { readonly path: string };

export interface Module {
  readonly origin: Origin;
  /** Its text. */
  readonly identity: string;
  readonly code: Code;
}
