const FIRST_SWEEP = 1 << 14;
/** Weak references are costly to make, so new items are held strongly until there are this many, and a while longer. */
const MANY_YOUNG = 1 << 14;
const AGEING_MILLISECONDS = 2000;

/** One object per key, held weakly, so that a kernel that lives for days does not keep every term it ever saw. */
export class Interner<T extends object> {
  private readonly young = new Map<string, T>();
  private readonly old = new Map<string, WeakRef<T>>();
  private nextSweep = FIRST_SWEEP;
  private ageing = false;

  find(key: string): T | undefined {
    return this.young.get(key) ?? this.old.get(key)?.deref();
  }

  add<U extends T>(key: string, item: U): U {
    this.young.set(key, item);
    if (!this.ageing && this.young.size >= MANY_YOUNG) {
      this.ageing = true;
      // Node's timers can be told not to keep a program alive. A browser's are plain numbers.
      (setTimeout(() => this.age(), AGEING_MILLISECONDS) as { unref?(): void }).unref?.();
    }
    return item;
  }

  private age(): void {
    if (this.old.size >= this.nextSweep) this.sweep();
    for (const [key, item] of this.young) this.old.set(key, new WeakRef(item));
    this.young.clear();
    this.ageing = false;
  }

  private sweep(): void {
    for (const [key, reference] of this.old) if (!reference.deref()) this.old.delete(key);
    this.nextSweep = Math.max(FIRST_SWEEP, 2 * this.old.size);
  }
}

/** Every thread seeds `Math.random` afresh. No result depends on a key, so this does not keep runs from repeating. */
const PREFIX = `${Math.floor(Math.random() * 2 ** 52).toString(36)}.`;
let keys = 0;

/** A key that no other thread or process makes, so identity survives a trip to a worker and back. */
export function uniqueKey(): string {
  return `${PREFIX}${keys++}`;
}
