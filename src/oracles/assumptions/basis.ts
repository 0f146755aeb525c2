/** What an oracle's answers rest on, at one moment. */
export interface Basis {
  /** If it differs, the oracle is another function, and the earlier answers are dropped. */
  readonly definition: string;
  /** Its owner's word that the answers hold for as long as this stays the same, whatever else changes. */
  readonly version?: string;
  /** Only `doubts` reads this. It is lost with the session's process. */
  readonly state?: unknown;
  /** Whether the definition says it all, so that the answers may be trusted in another process. */
  isDurable(): boolean;
  /** Why answers that were given on an earlier basis may not hold now. It reads on from "because". */
  doubts?(earlier: Basis): string | undefined;
}

export function fixedBasis(definition: string): Basis {
  return { definition, isDurable: () => true };
}
