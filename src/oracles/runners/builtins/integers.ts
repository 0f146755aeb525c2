import { bitLength } from "../../../terms/values/rational.js";
import { Fault } from "../runner.js";

const SMALL_PRIMES = [
  2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97,
].map(BigInt);

/** Below each bound, Miller-Rabin with this many of the first primes as bases is exact. */
const ENOUGH_BASES: readonly (readonly [bigint, number])[] = [
  [3_215_031_751n, 4],
  [3_317_044_064_679_887_385_961_981n, 13],
];

/** A built-in runs on the session's thread, so one call must not take long. */
const MOST_BITS = 2048;

export function isPrime(n: bigint): boolean {
  if (n < 2n) return false;
  const factor = SMALL_PRIMES.find((p) => n % p === 0n);
  if (factor) return n === factor;
  if (n >> BigInt(MOST_BITS))
    throw new Fault("oracle-failed", `has more than the ${MOST_BITS} bits that isprime takes`);
  const count = ENOUGH_BASES.find(([bound]) => n < bound)?.[1];
  return SMALL_PRIMES.slice(0, count).every((base) => isStrongProbablePrime(n, base));
}

function isStrongProbablePrime(n: bigint, base: bigint): boolean {
  let odd = n - 1n;
  while (odd % 2n === 0n) odd /= 2n;
  let x = power(base, odd, n);
  if (x === 1n) return true;
  for (let exponent = odd; exponent < n - 1n; exponent *= 2n, x = (x * x) % n) if (x === n - 1n) return true;
  return false;
}

function power(base: bigint, exponent: bigint, modulus: bigint): bigint {
  let result = 1n;
  for (; exponent > 0n; exponent >>= 1n, base = (base * base) % modulus) {
    if (exponent & 1n) result = (result * base) % modulus;
  }
  return result;
}

export function isSquare(n: bigint): boolean {
  if (n < 2n) return n >= 0n;
  // Newton's iteration falls to the integer root from any start above it.
  let root = 1n << BigInt(Math.ceil(bitLength(n) / 2));
  while (root * root > n) root = (root + n / root) / 2n;
  return root * root === n;
}
