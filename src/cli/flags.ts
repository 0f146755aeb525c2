/** The flags of `smto solve`. */
export interface SolveFlags {
  readonly timeout?: number;
  readonly oracles?: readonly string[];
  readonly strategy?: string;
  readonly seed?: number;
  readonly acceptTested?: boolean;
  readonly exec: boolean;
  readonly trace?: boolean;
  readonly json?: boolean;
}
