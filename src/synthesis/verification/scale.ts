// Many oracles take time in proportion to an integer input, so tests go on to larger ones only while they keep up.
import type { OracleFunctions } from "../../oracles/oracle.js";

const BITS = { first: 10, step: 2 };
/** A batch of fewer calls may have met no input near the bound. */
const TELLING_CALLS = 12;
/** A batch is slow if it takes this long, and each call takes so many times as long as in the quickest batch. */
const SLOW = { milliseconds: 200, factor: 3 };

const scales = new WeakMap<OracleFunctions, Scale>();

export class Scale {
  private bits = BITS.first;
  private ceiling = Infinity;
  private quickest = Infinity;

  /** All the tests of one query share a scale. */
  static of(oracles: OracleFunctions): Scale {
    return scales.get(oracles) ?? (scales.set(oracles, new Scale()).get(oracles) as Scale);
  }

  confine(n: bigint): bigint {
    return n % (1n << BigInt(this.bits));
  }

  /** Begins a batch. When that is over, the result is to be told how many new calls it made. */
  time(): (calls: number) => void {
    const [bits, started] = [this.bits, performance.now()];
    return (calls) => {
      const milliseconds = performance.now() - started;
      const each = milliseconds / Math.max(calls, 1);
      if (milliseconds > SLOW.milliseconds && each > SLOW.factor * this.quickest) {
        this.ceiling = Math.min(this.ceiling, Math.max(bits - BITS.step, BITS.first));
      }
      if (calls > 0) this.quickest = Math.min(this.quickest, each);
      this.bits = Math.min(this.ceiling, Math.max(this.bits, calls >= TELLING_CALLS ? bits + BITS.step : 0));
    };
  }
}
