import { existsSync, readdirSync, statSync } from "node:fs";
import { digest } from "../../../support/digest.js";
import { fileDigest } from "../executables/find.js";
import type { Touched } from "./protocol.js";

/** Each is looked at before each cell, so beyond this many they count as unwatchable. */
const MOST_FILES = 2000;

/** The files that users' code has read, each as it was then. It outlives the processes that read them. */
export class Watch {
  /** The code has reached something that we cannot watch. */
  opaque = false;
  private readonly stamps = new Map<string, { readonly stampOf: (path: string) => string; stamp: string }>();
  private readonly written = new Set<string>();

  get isEmpty(): boolean {
    return this.stamps.size === 0 && !this.opaque;
  }

  note({ read = [], probed = [], written = [], opaque = false }: Partial<Touched>): void {
    for (const path of read) if (this.stamps.get(path)?.stampOf !== contentsOf) this.add(path, contentsOf);
    for (const path of probed) if (!this.stamps.has(path)) this.add(path, presenceOf);
    for (const path of written) if (this.written.size < MOST_FILES) this.written.add(path);
    this.opaque ||= opaque;
  }

  /** Takes what the code has itself written as the way that those files are. Yields one that it has changed. */
  acceptWrites(): string | undefined {
    const changed = [...this.written].filter((path) => this.restamp(path));
    return changed.at(0);
  }

  /** Yields a file that someone else has changed since the last look. */
  poll(): string | undefined {
    this.acceptWrites();
    this.written.clear();
    return [...this.stamps.keys()].filter((path) => this.restamp(path)).at(0);
  }

  private add(path: string, stampOf: (path: string) => string): void {
    if (this.stamps.size < MOST_FILES) this.stamps.set(path, { stampOf, stamp: stampOf(path) });
    else this.opaque = true;
  }

  private restamp(path: string): boolean {
    const entry = this.stamps.get(path);
    const before = entry?.stamp;
    if (entry) entry.stamp = entry.stampOf(path);
    return entry?.stamp !== before;
  }
}

function presenceOf(path: string): string {
  return String(existsSync(path));
}

/** Of a folder, the names that a user would see. Reading a pipe or a device might never end. */
function contentsOf(path: string): string {
  try {
    const status = statSync(path);
    if (!status.isDirectory()) return status.isFile() ? fileDigest(path) : "special";
    return digest(
      ...readdirSync(path)
        .filter((name) => !name.startsWith("."))
        .sort(),
    );
  } catch {
    return "unreadable";
  }
}
