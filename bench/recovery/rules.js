// Business rules over numbers. A parameter is "NAME SORT LOW HIGH", and a Real result has a tolerance.
const { abs, ceil, floor, max, min, round } = Math;

const RULES = [
  ["cubic", "Int", ["x Int -9999 9999", "y Int -9999 9999"], (x, y) => 2 * x ** 3 - x * y + 11],
  ["volume", "Int", ["a Int 0 999", "b Int 0 999", "c Int 0 999"], (a, b, c) => a * b * c + 2 * (a * b + b * c)],
  ["triangle", "Int", ["n Int 0 99999"], (n) => (n * (n + 1)) / 2],
  ["miles", "Real", ["km Real 0 50000"], (km) => km * 0.621371],
  ["celsius", "Real", ["t Real -400 2000"], (t) => ((t - 32) * 5) / 9],
  ["braking", "Real", ["v Real 0 250"], (v) => 0.278 * v + (v * v) / 177.8],
  [
    "fare",
    "Real",
    ["km Real 0 500", "minutes Real 0 600"],
    (km, minutes) => max(7.5, 2.9 + 1.35 * km + 0.22 * minutes),
  ],
  [
    "tariff",
    "Real",
    ["kwh Real 0 100000"],
    (kwh) => (kwh <= 350 ? kwh * 0.117 : kwh < 1250 ? 40.95 + (kwh - 350) * 0.19 : 230 + kwh * 0.04),
  ],
  ["postage", "Real", ["kg Real 0 70"], (kg) => 4.25 + 1.5 * ceil(kg)],
  [
    "overtime",
    "Real",
    ["h Real 0 168", "rate Real 0 500"],
    (h, rate) => (h <= 37.5 ? h * rate : 37.5 * rate + 1.5 * (h - 37.5) * rate),
  ],
  [
    "brackets",
    "Int",
    ["i Int 0 9000000"],
    (i) =>
      i <= 12570
        ? 0
        : i <= 50270
          ? floor((i - 12570) / 5)
          : i <= 125140
            ? 7540 + floor(((i - 50270) * 2) / 5)
            : 37488 + floor(((i - 125140) * 45) / 100),
  ],
  ["bulk", "Int", ["n Int 0 1000000"], (n) => (n < 12 ? 95 * n : n < 144 ? 88 * n : n < 5000 ? 79 * n + 40 : 61 * n)],
  ["vat", "Int", ["cents Int 0 100000000"], (cents) => floor((cents * 119 + 50) / 100)],
  [
    "discount",
    "Int",
    ["n Int 0 9999", "price Int 0 99999"],
    (n, price) => (n >= 25 ? floor((n * price * 9) / 10) : n * price),
  ],
  ["parking", "Int", ["minutes Int 0 10000"], (minutes) => (minutes <= 15 ? 0 : min(24, 2 * ceil(minutes / 30)))],
  [
    "shipping",
    "Int",
    ["grams Int 1 50000", "express Bool"],
    (grams, express) => (express ? 900 : 400) + 35 * ceil(grams / 500),
  ],
  [
    "zones",
    "Int",
    ["zone Int 1 4", "kg Int 0 1000"],
    (zone, kg) => [5 + kg, 8 + 2 * kg, 9 + 5 * kg, 30 + 6 * kg][zone - 1],
  ],
  [
    "free delivery",
    "Int",
    ["total Int 0 99999", "km Int 0 999"],
    (total, km) => (total >= 4900 && km <= 35 ? 0 : 250 + 12 * km),
  ],
  ["luggage", "Int", ["a Int 0 500", "b Int 0 500"], (a, b) => (3 * a + 2 * b > 457 ? 60 : 0)],
  [
    "median",
    "Int",
    ["x Int -9999 9999", "y Int -9999 9999", "z Int -9999 9999"],
    (x, y, z) => max(min(x, y), min(max(x, y), z)),
  ],
  ["distance", "Int", ["x Int -9999 9999", "y Int -9999 9999"], (x, y) => abs(x - 17) + 2 * abs(y + 5)],
  ["clamp", "Int", ["x Int -1000000 1000000"], (x) => max(-273, min(6021, 3 * x + 1))],
  ["weekday", "Int", ["day Int 0 1000000"], (day) => (day + 3) % 7],
  ["dozens", "Int", ["n Int 0 1000000"], (n) => 30 * floor(n / 12) + 3 * (n % 12)],
  ["minute hand", "Int", ["s Int 0 1000000"], (s) => floor(s / 60) % 60],
  ["collatz", "Int", ["n Int 1 1000000"], (n) => (n % 2 === 0 ? n / 2 : 3 * n + 1)],
  ["night rate", "Int", ["hour Int 0 100000", "kwh Int 0 9999"], (hour, kwh) => (hour % 24 < 7 ? 11 * kwh : 29 * kwh)],
  ["month", "Int", ["m Int 1 12"], (m) => [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][m - 1]],
  ["mean", "Int", ["a Int 0 9999", "b Int 0 9999"], (a, b) => round((a + 3 * b) / 4)],
  ["leap", "Bool", ["y Int 1583 1000000"], (y) => y % 4 === 0 && (y % 100 !== 0 || y % 400 === 0)],
  ["fizz", "Bool", ["n Int 0 1000000"], (n) => (n % 3 === 0) !== (n % 5 === 0)],
  [
    "eligible",
    "Bool",
    ["age Int 0 120", "income Int 0 1000000"],
    (age, income) => age >= 67 || (age >= 18 && income < 23400),
  ],
  [
    "grade",
    "String",
    ["score Int 0 100"],
    (score) => (score >= 93 ? "A" : score >= 81 ? "B" : score >= 58 ? "C" : "F"),
  ],
  ["jackpot", "Int", ["n Int 0 1000000"], (n) => (n === 7777 ? 1 : 4 * n - 3)],
  ["two keys", "Int", ["n Int 0 99999", "k Int 0 99999"], (n, k) => (n === 500 && k === 30 ? 0 : n + 2 * k)],
  ["one row", "Int", ["n Int 0 99999", "k Int 0 99999"], (n, k) => (n === 365 ? 7 * k : n * k)],
  ["twins", "Int", ["a Int 0 99999", "b Int 0 99999"], (a, b) => (a === b ? 3 * a : a + b)],
  ["window", "Int", ["n Int 0 1000000"], (n) => (n >= 8200 && n <= 8215 ? n - 100 : n + 9)],
  ["every 250th", "Int", ["n Int 1 1000000"], (n) => (n % 250 === 0 ? 0 : 6 * n + 2)],
];

/** Compares at the source's numbers and their neighbours, and at random inputs of every size. */
function compare(f, rule, parameters) {
  const numbers = [0, ...String(rule).matchAll(/[\d.]+/g)].map(Number).filter(Number.isFinite);
  const pick = (items) => items[Math.floor(Math.random() * items.length)];
  const draw = ([, sort, low, high]) => {
    if (sort === "Bool") return Math.random() < 0.5;
    const near = pick(numbers) * pick([1, 1, 1, -1, 2, 3, 19]) + pick([0, 0, 1, -1, 0.01, -0.01]);
    const x = pick([
      near,
      Math.random() * 10 ** (7 * Math.random()) * pick([1, -1]),
      +low + Math.random() * (high - low),
    ]);
    return x < low || x > high
      ? draw(["", sort, low, high])
      : sort === "Int"
        ? Math.round(x)
        : Math.round(1000 * x) / 1000;
  };
  for (let i = 0; i < 4000; i++) {
    const point = parameters.map(draw);
    if (i % 10 === 0 && point.length > 1 && `${parameters[0].slice(1)}` === `${parameters[1].slice(1)}`)
      point[1] = point[0];
    const [got, wanted] = [f(...point.map((x, k) => (parameters[k][1] === "Int" ? BigInt(x) : x))), rule(...point)];
    if (got !== wanted && !(Math.abs(Number(got) - wanted) < 2e-6))
      throw new Error(`f(${point}) = ${got}, not ${wanted}`);
  }
}

export const rules = RULES.map(([name, result, texts, rule]) => {
  const parameters = texts.map((text) => text.split(" "));
  const [names, sorts] = [0, 1].map((i) => parameters.map((parameter) => parameter[i]).join(" "));
  const [own, wanted] = [`(f ${names})`, `(oracle ${names})`];
  const number = (n, sort) => (n < 0 ? `(- ${number(-n, sort)})` : sort === "Real" ? `${n}.0` : n);
  const closed = `(({ abs, ceil, floor, max, min, round }) => ${rule})(Math)`;
  return {
    name,
    oracle: `(...args) => ${closed}(...args.map((x) => (typeof x === "bigint" ? Number(x) : x)))`,
    text: `(declare-oracle-fun oracle (${sorts}) ${result})
      (synth-fun f (${parameters.map(([v, sort]) => `(${v} ${sort})`).join(" ")}) ${result})
      ${parameters.map(([v, sort, low, high]) => `(declare-var ${v} ${sort})` + (low ? `(assume (<= ${number(low, sort)} ${v} ${number(high, sort)}))` : "")).join(" ")}
      (constraint ${result === "Real" ? `(< (- 0.000001) (- ${own} ${wanted}) 0.000001)` : `(= ${own} ${wanted})`})
      (check-synth)`,
    check: `(f) => (${compare})(f, ${closed}, ${JSON.stringify(parameters)})`,
  };
});
