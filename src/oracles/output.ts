/** What users' code prints or shows. */
export type OracleOutput =
  | { readonly kind: "stream"; readonly name: "stdout" | "stderr"; readonly text: string }
  /** `data` is base64 for PNG and JPEG, and text otherwise. */
  | { readonly kind: "display"; readonly mime: DisplayMime; readonly data: string }
  | { readonly kind: "plot"; readonly plot: Plot };

export type OutputListener = (output: OracleOutput) => void;

/** The methods of `display`, besides `plot`, and what each shows. */
export const DISPLAY_MIMES = {
  html: "text/html",
  markdown: "text/markdown",
  svg: "image/svg+xml",
  png: "image/png",
  jpeg: "image/jpeg",
  text: "text/plain",
} as const;

export type DisplayMime = (typeof DISPLAY_MIMES)[keyof typeof DISPLAY_MIMES];

export interface Plot {
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  readonly series: readonly Series[];
}

export interface Series {
  readonly kind: "line" | "scatter";
  readonly label?: string;
  /** Finite numbers only. */
  readonly points: readonly (readonly [x: number, y: number])[];
}
