import type { Plot, Series } from "../../oracles/output.js";

/** A user's plot, or one of ours, which can say more about its looks. */
export interface Chart extends Plot {
  readonly series: readonly ChartSeries[];
  /** Names for y = 0, 1 and so on, where the values are no numbers. */
  readonly levels?: readonly string[];
  /** An axis may turn logarithmic when a few far points would squash the rest. */
  readonly mayCompress?: boolean;
}

export interface ChartSeries extends Series {
  /** By default each series gets the next colour and marker. */
  readonly colour?: Colour;
  readonly marker?: Marker;
}

/** Mid tones, which show on white and on black. */
export const COLOURS = {
  blue: "#3d84e6",
  orange: "#e8892b",
  green: "#2fa356",
  red: "#e0525c",
  purple: "#9a6ae0",
  teal: "#1fa8a8",
  grey: "#8a8f98",
} as const;

export const MARKERS = ["dot", "cross", "ring", "diamond"] as const;

export type Colour = keyof typeof COLOURS;
export type Marker = (typeof MARKERS)[number];
