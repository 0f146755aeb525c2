import { createHash } from "node:crypto";

/** Saved assumptions hold these, so the recipe is part of their format. */
export function digest(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex");
}
