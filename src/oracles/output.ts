/** What users' code prints or shows. */
export type OracleOutput =
  | { readonly kind: "stream"; readonly name: "stdout" | "stderr"; readonly text: string }
  /** `data` is base64 for PNG and JPEG, and text otherwise. `text` is for front ends that cannot show it. */
  | { readonly kind: "display"; readonly mime: DisplayMime; readonly data: string; readonly text?: string }
  | { readonly kind: "plot"; readonly plot: Plot };

export type OutputListener = (output: OracleOutput) => void;

/** The methods of `display`, besides `plot`, and what each shows. */
export const DISPLAY_MIMES = {
  html: "text/html",
  markdown: "text/markdown",
  latex: "text/latex",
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

/** How many characters one call, or one cell of code, may put out before it is stopped. */
export const OUTPUT_LIMIT = 16 * 2 ** 20;

/** How much of all that a query's oracles put out is shown. */
const SHOWN = { characters: 100_000, displays: 200 };

/** Passes on the first part of a long run of output, and says where it stops. */
export function rationed(listener: OutputListener | undefined): OutputListener | undefined {
  if (!listener) return undefined;
  const left = { ...SHOWN };
  return (output) => {
    const ration = output.kind === "stream" ? "characters" : "displays";
    const room = left[ration];
    if (room < 0) return;
    left[ration] -= output.kind === "stream" ? output.text.length : 1;
    if (left[ration] >= 0) return listener(output);
    if (output.kind === "stream") listener({ ...output, text: output.text.slice(0, room) });
    listener({ kind: "stream", name: "stderr", text: `\n[Only the first ${SHOWN[ration]} ${ration} are shown.]\n` });
  };
}
