import { threadId } from "node:worker_threads";

const FIRST_SWEEP = 1 << 14;

/** One object per key, held weakly, so that a kernel that lives for days does not keep every term it ever saw. */
export class Interner<T extends object> {
  private readonly table = new Map<string, WeakRef<T>>();
  private nextSweep = FIRST_SWEEP;

  find(key: string): T | undefined {
    return this.table.get(key)?.deref();
  }

  add<U extends T>(key: string, item: U): U {
    if (this.table.size >= this.nextSweep) this.sweep();
    this.table.set(key, new WeakRef(item));
    return item;
  }

  private sweep(): void {
    for (const [key, reference] of this.table) if (!reference.deref()) this.table.delete(key);
    this.nextSweep = Math.max(FIRST_SWEEP, 2 * this.table.size);
  }
}

const PREFIX = `${process.pid}.${threadId}.`;
let keys = 0;

/** A key that no other thread or process makes, so identity survives a trip to a worker and back. */
export function uniqueKey(): string {
  return `${PREFIX}${keys++}`;
}
