/** A text that spans point into: a file, a cell or an oracle's reply. */
export interface Source {
  readonly name: string;
  readonly text: string;
}

/** The UTF-16 offsets [start, end) of a source. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export interface DiagnosticDetails {
  readonly span?: Span;
  /** What to try next. */
  readonly hint?: string;
  /** Another program's own words, such as a traceback. */
  readonly detail?: string;
}

/** A fault in the user's input or oracles, or an exhausted limit. Any other error is a bug of ours. */
export class Diagnostic extends Error {
  override readonly name: string = "Diagnostic";
  readonly span?: Span;
  readonly hint?: string;
  readonly detail?: string;

  /** `code` is a stable name for the kind of fault, such as "sort-mismatch". */
  constructor(
    readonly code: string,
    message: string,
    details: DiagnosticDetails = {},
  ) {
    super(message);
    this.span = details.span;
    this.hint = details.hint;
    this.detail = details.detail;
  }
}

/** Where a span starts. Both count from 1, and columns count code points. */
export function positionOf({ source, start }: Span): { line: number; column: number } {
  const lines = source.text.slice(0, start).split(/\r\n?|\n/);
  return { line: lines.length, column: [...lines[lines.length - 1]].length + 1 };
}
