import type { Code } from "../../oracles/code.js";
import type { Language } from "../../oracles/languages.js";
import type { Span } from "../../support/diagnostic.js";
import { itemsOf, type Chain } from "./chain.js";

/** Users' code: the body of a `%%` cell, or a file. */
export type Origin = { readonly language: Language; readonly body: Span } | { readonly path: string };

export interface Module {
  readonly origin: Origin;
  /** Its text. */
  readonly identity: string;
  /** Missing in a session that was rebuilt, until a cell below is run. */
  readonly code?: Code;
}

/** Oldest first. */
export function codeIn(modules: Chain<Module>): Code[] {
  return itemsOf(modules).flatMap(({ code }) => code ?? []);
}
