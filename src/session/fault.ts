import { Diagnostic, type Span } from "../support/diagnostic.js";
import { spanOf } from "../syntax/sexpr.js";
import type { Fault } from "./outputs.js";

/** `where` stands in for a span that the error lacks. */
export function faultOf(error: unknown, where?: Span): Fault {
  const span = (error instanceof Diagnostic ? error.span : undefined) ?? where;
  const place = span && { span: spanOf(span) };
  if (error instanceof Diagnostic) {
    return { code: error.code, message: error.message, hint: error.hint, detail: error.detail, ...place };
  }
  return {
    code: "internal",
    message: `An internal error: ${error instanceof Error ? error.message : String(error)}`,
    hint: "This is a bug in smto-kernel. Please report it, with the input that shows it.",
    detail: error instanceof Error ? error.stack : undefined,
    ...place,
  };
}
