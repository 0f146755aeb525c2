// Functions of machine words: tricks of the kind in Hacker's Delight, code with keys and triggers, and random mixed
// Boolean arithmetic as deobfuscators are tested on. Each is JavaScript over unsigned bigints.
const TRICKS = {
  "clear lowest one": "x & (x - 1n)",
  "trailing zeros mask": "~x & (x - 1n)",
  "lowest zero": "~x & (x + 1n)",
  absolute: "signed(x) < 0n ? -x : x",
  "same leading zeros": "(x ^ y) <= (x & y) ? 1n : 0n",
  "fewer leading zeros": "(x & ~y) > y ? 1n : 0n",
  sign: "signed(x) < 0n ? -1n : x > 0n ? 1n : 0n",
  "floor of mean": "(x + y) >> 1n",
  "ceiling of mean": "(x + y + 1n) >> 1n",
  maximum: "x > y ? x : y",
  "power of two": "x !== 0n && (x & (x - 1n)) === 0n ? 1n : 0n",
  "exchange fields": "x ^ (((x ^ (x >> 8n)) & 0xf0n) * 0x101n)",
  "next with as many ones": "x === 0n ? 0n : word(x + (x & -x)) | (((x ^ word(x + (x & -x))) >> 2n) / (x & -x))",
  "difference or zero": "x >= y ? x - y : 0n",
  "saturating sum": "x + y > 0xffffffffn ? -1n : x + y",
  parity: "BigInt(x.toString(2).split('1').length - 1) & 1n",
  "swap bytes": "(x << 24n) | ((x & 0xff00n) << 8n) | ((x >> 8n) & 0xff00n) | (x >> 24n)",
  "Gray code": "x ^ (x >> 1n)",
  "round up to 64": "(x + 63n) & ~63n",
  "has a zero byte": "(x - 0x01010101n) & ~x & 0x80808080n",
  "rotate and add": "((x << 7n) | (x >> 25n)) + y",
};

const KEYED = {
  "added key": "(x + 0x9e3779b9n) ^ y",
  generator: "x * 1103515245n + 12345n",
  "two keys": "((x ^ 0x7f4a7c15n) * 0x2545f491n) + y",
  select: "(x & 0x0ff00f3cn) | (y & 0xf00ff0c3n)",
  "three keys": "((x + 0x1234abcdn) ^ 0x51ed270bn) * 0x85ebca6bn",
  "masked sum": "((x | 0x00c0ffeen) - y) & 0x7ff7f7ffn",
  "hash step": "(x ^ (x >> 16n)) * 0x45d9f3bn",
  "key in a product": "(x ^ 0x3c6ef372n) * (y + z)",
  linear: "5n * (x & y) - 3n * (x | z) + 77n * y",
  "high trigger": "x >> 22n === 0x2b5n ? y : x + y",
  "middle trigger": "(y & 0x3ff00n) === 0x1c700n ? x & y : x - y",
  "joint trigger": "((x ^ y) & 0x7ffn) === 0x2a5n ? ~x : x | y",
  "magic word": "x === 0xdeadbeefn ? 0n : x ^ y",
  "small inputs": "x < 70000n ? x * y : x + y",
  "equal inputs": "x === y ? 1n : x - y",
};

/** Random expressions with 4 to 8 binary operators over 2 to 4 variables, the same on every run. */
function mixtures(count) {
  let state = 1;
  const below = (n) => (state = (state * 48271) % 2147483647) % n;
  const expression = (operators, variables) => {
    const left = below(operators || 1);
    const core =
      operators === 0
        ? "xyzw"[below(variables)]
        : `(${expression(left, variables)} ${"+-*&|^"[below(6)]} ${expression(operators - 1 - left, variables)})`;
    return below(7) === 0 ? `(${"~-"[below(2)]}${core})` : core;
  };
  return Object.fromEntries(Array.from({ length: count }, (_, i) => [i + 1, expression(4 + (i % 5), 2 + (i % 3))]));
}

/** Compares at random words, some made from the source's numbers or from each other. */
function compare(f, rule, arity, width) {
  const pick = (items) => items[Math.floor(Math.random() * items.length)];
  const numbers = [0n, 1n, ...[...String(rule).matchAll(/(0x[\da-f]+|\d+)n/g)].map(([, digits]) => BigInt(digits))];
  const random = () => [0, 1, 2, 3].reduce((bits) => (bits << 16n) | BigInt(Math.floor(Math.random() * 65536)), 0n);
  const place = () => BigInt(Math.floor(Math.random() * width));
  const shaped = () =>
    pick([
      random(),
      random() >> (place() + 32n),
      1n << place(),
      (random() & ~pick(numbers)) | (pick(numbers) << pick([0n, 0n, place()])),
    ]);
  for (let i = 0; i < 8000; i++) {
    const point = [];
    while (point.length < arity)
      point.push(BigInt.asUintN(width, pick([shaped(), shaped(), pick(numbers) ^ pick([0n, ...point])])));
    if (f(...point) !== rule(...point)) throw new Error(`f(${point}) = ${f(...point)}, not ${rule(...point)}`);
  }
}

function tasks(bodies, width, hasGrammar) {
  return Object.entries(bodies).map(([name, body]) => {
    const names = [..."xyzw"].filter((v) => new RegExp(`\\b${v}\\b`).test(body));
    const helpers = `const word = (n) => BigInt.asUintN(${width}, n), signed = (n) => BigInt.asIntN(${width}, n);`;
    const oracle = `(${names}) => { ${helpers} return word(${body}); }`;
    const binary = ["and", "or", "xor", "add", "sub", "mul"].map((operator) => `(bv${operator} E E)`).join(" ");
    const grammar = hasGrammar ? `((E W)) ((E W (${names.join(" ")} (bvnot E) (bvneg E) ${binary})))` : "";
    return {
      name,
      oracle,
      text: `(define-sort W () (_ BitVec ${width})) (declare-oracle-fun oracle (${"W ".repeat(names.length)}) W)
        (synth-fun f (${names.map((v) => `(${v} W)`).join(" ")}) W ${grammar})
        ${names.map((v) => `(declare-var ${v} W)`).join(" ")}
        (constraint (= (f ${names.join(" ")}) (oracle ${names.join(" ")}))) (check-synth)`,
      check: `(f) => (${compare})(f, ${oracle}, ${names.length}, ${width})`,
    };
  });
}

export const words = { tricks: tasks(TRICKS, 32), keyed: tasks(KEYED, 32), mixtures: tasks(mixtures(40), 64, true) };
