// Problems of our own with JavaScript oracles. Each `holds` judges an answer with no help from the product.

export function isPrime(n) {
  if (n < 2n || (n > 2n && n % 2n === 0n)) return false;
  for (let d = 3, m = Number(n); d * d <= m; d += 2) if (m % d === 0) return false;
  return true;
}

export function hash(n) {
  const mixed = ((n ^ (n >> 5n)) * 0x6d2bn) & 0xffffn;
  return mixed ^ (mixed >> 11n);
}

export function wideHash(n) {
  const mixed = ((n ^ (n >> 13n)) * 0x5bd1e995n) & 0xffffffffn;
  return mixed ^ (mixed >> 15n);
}

const PRIME = "(declare-oracle-fun isPrime (Int) Bool) (declare-const p Int) (declare-const q Int)";
const BYTE = "(_ BitVec 8)";

function pixels(name, transform) {
  return {
    name,
    oracles: `export const target = ${transform};`,
    text: `(declare-oracle-fun target (${BYTE}) ${BYTE}) (synth-fun f ((x ${BYTE})) ${BYTE}) (declare-var x ${BYTE})
      (constraint (= (f x) (target x))) (check-synth)`,
    async holds(value) {
      for (let x = 0n; x < 256n; x++) if ((await value(`(f (_ bv${x} 8))`)) !== transform(x)) return false;
      return true;
    },
  };
}

export const puzzles = [
  {
    name: "a sum of two primes",
    oracles: `export ${isPrime}`,
    text: `${PRIME} (assert (and (isPrime p) (isPrime q) (< 100000 p q) (= (+ p q) 987654))) (check-sat)`,
    async holds(value) {
      const [p, q] = [await value("p"), await value("q")];
      return isPrime(p) && isPrime(q) && 100000n < p && p < q && p + q === 987654n;
    },
  },
  {
    name: "twin primes above 10^12",
    oracles: `export ${isPrime}`,
    text: `${PRIME} (assert (and (> p 1000000000000) (isPrime p) (isPrime (+ p 2)))) (check-sat)`,
    async holds(value) {
      const p = await value("p");
      return p > 10n ** 12n && isPrime(p) && isPrime(p + 2n);
    },
  },
  {
    name: "inverting a 16-bit hash",
    oracles: `export ${hash}`,
    text: `(declare-oracle-fun hash ((_ BitVec 16)) (_ BitVec 16)) (declare-const x (_ BitVec 16))
      (assert (= (hash x) (_ bv${hash(48879n)} 16))) (check-sat)`,
    holds: async (value) => (await value("x")) === 48879n,
  },
  {
    name: "20 bits of a 32-bit hash",
    oracles: `export ${wideHash}`,
    text: `(declare-oracle-fun wideHash ((_ BitVec 32)) (_ BitVec 32)) (declare-const x (_ BitVec 32))
      (assert (= ((_ extract 19 0) (wideHash x)) #xc0ffe)) (check-sat)`,
    holds: async (value) => (wideHash(await value("x")) & 0xfffffn) === 0xc0ffen,
  },
  pixels("pixels: posterize", (x) => (x & 0xe0n) | 0x10n),
  pixels("pixels: solarize", (x) => (x < 150n ? x : 255n - x)),
  pixels("pixels: fade", (x) => x - x / 4n + 37n),
  pixels("pixels: stretch contrast", (x) => (x < 64n ? 0n : x > 191n ? 255n : 2n * (x - 64n))),
];
