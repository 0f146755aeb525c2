// Many oracles take time in proportion to a number that they are given, so tests grow only while the oracle keeps up.
import { Rational } from "../../../terms/values/rational.js";
import type { Domain } from "../premises/domain.js";

const KNOBS = {
  /** Bits. The first is safe even for an oracle of exponential cost, and the last is just past a machine word. */
  first: 4,
  last: 65,
  /** Calls are noticeably slower, or too slow, once they take this factor of the quickest plus these milliseconds. */
  noticeable: { factor: 2, milliseconds: 8 },
  slow: { factor: 4, milliseconds: 80 },
  /** Bits. Random inputs stay this far below the sizes at which calls were noticeably slower. */
  margin: 2,
};

/** How large the numbers in tests of some oracles may be, in bits. */
export class SizeLimit {
  /** For the few special values. */
  largest = KNOBS.first;
  /** Calls have been seen to slow down, so the limit grows no further. */
  limited = false;
  private quick = KNOBS.first;
  private quickest = Infinity;
  private suspect = false;
  private isUntried = true;

  /** For the many random values. */
  get cheap(): number {
    return this.limited ? Math.max(KNOBS.first, this.quick - KNOBS.margin) : this.quick;
  }

  /** The size to try next. A step is small where a cost may be about to show, and large where it would have shown. */
  get next(): number | undefined {
    const { largest } = this;
    if (this.limited || largest >= KNOBS.last) return undefined;
    if (this.isUntried) return largest;
    const step = this.quick < largest || largest < 8 ? 1 : largest < 32 ? 3 : 8;
    return Math.min(largest + step, KNOBS.last);
  }

  /** Notes what one call took at this size. A slow one is believed the second time, as the machine may be busy. */
  record(bits: number, milliseconds: number): void {
    const exceeds = ({ factor, milliseconds: extra }: typeof KNOBS.slow, times = 1): boolean =>
      milliseconds > factor * this.quickest + times * extra;
    if (exceeds(KNOBS.slow)) {
      this.limited = this.suspect || exceeds(KNOBS.slow, 10);
      this.suspect = true;
      return;
    }
    if (!exceeds(KNOBS.noticeable)) this.quick = bits;
    this.isUntried = false;
    [this.largest, this.suspect, this.quickest] = [bits, false, Math.min(this.quickest, milliseconds)];
  }

  /** For a size at which the premises leave no input. */
  skip(bits: number): void {
    if (this.quick === this.largest) this.quick = bits;
    [this.largest, this.isUntried] = [bits, false];
  }

  /** For oracles that are known to keep up. */
  lift(): void {
    this.largest = this.quick = KNOBS.last;
  }

  /** For when a batch has hung in spite of it. */
  halve(): void {
    this.limited = true;
    this.largest = this.quick = Math.max(KNOBS.first, this.quick >> 1);
  }
}

export const WIDEST = KNOBS.last;

/** Whether the domain has numbers of more than this size. */
export function extendsBeyond(domain: Domain, bits: number): boolean {
  const isNumeric = domain.sort.kind === "Int" || domain.sort.kind === "Real";
  return isNumeric && domain.at(Rational.of(1n << BigInt(bits))) !== undefined;
}

/** The `skip`th probable prime below 2^bits. Primes are the slowest inputs of many programs. */
export function primeBelow(bits: number, skip: number): bigint {
  for (let n = (1n << BigInt(bits)) - 1n; n > 2n; n -= 2n) {
    let power = 1n;
    for (const digit of (n - 1n).toString(2)) power = (power * power * (digit === "1" ? 2n : 1n)) % n;
    if (power === 1n && skip-- === 0) return n;
  }
  return 2n;
}
