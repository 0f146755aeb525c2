// Both ends of the channel write numbers this way.
import type { Wire } from "../hosts/protocol.js";

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function integerWire(n: bigint): Wire {
  return -SAFE <= n && n <= SAFE ? Number(n) : { integer: `${n}` };
}

export function floatWire(x: number): Wire {
  return { float: Object.is(x, -0) ? "-0" : `${x}` };
}
