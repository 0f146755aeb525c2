import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeEach } from "vitest";
import { responseOf } from "../../src/display/responses.js";
import { Session } from "../../src/platform/node.js";
import type { CellResult } from "../../src/session/outputs.js";
import type { CellRequest } from "../../src/session/requests.js";

export const PRIMES = `%%js
export function isPrime(n) {
  for (let d = 2n; d * d <= n; d++) if (n % d === 0n) return false;
  return n > 1n;
}`;

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "smto test "));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function responses({ outputs }: CellResult): string {
  return outputs.flatMap((output) => responseOf(output) ?? []).join("\n");
}

export function notices({ outputs }: CellResult): string {
  return outputs.flatMap((output) => (output.kind === "notice" ? [output.message] : [])).join("\n");
}

/** One session for a whole file, so that its solver starts once. It is emptied before each test. */
export function sharedSession() {
  const folder = temporaryFolder();
  const session = new Session({ folder });
  const ids = new Set<string>();
  const run = (text: string, id = `cell ${ids.size}`, request: CellRequest = {}) => {
    ids.add(id);
    return session.run(text, { id, name: id, ...request });
  };
  const say = async (text: string, id?: string, request?: CellRequest) => responses(await run(text, id, request));
  const clear = async () => {
    await session.run("%reset", { transient: true, order: [], deleted: [...ids] });
    ids.clear();
  };
  beforeEach(clear);
  afterAll(() => session.close());
  return { session, folder, run, say, clear };
}
