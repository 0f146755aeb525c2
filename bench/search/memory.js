// usage: node bench/search/memory.js, after `npm run build`
// The peak memory of a search of a million calls. No input meets the assertion, and nothing can prove that.
import { Session } from "../../dist/index.js";

const CALLS = 1_000_000;

const session = new Session({ options: { ":timeout": 900_000, ":max-oracle-calls": CALLS } });
await session.run("%%js\nexport const rugged = (x, y) => Math.abs(Math.sin(1e4 * x) + Math.cos(3e4 * y)) + x * x;");
const started = performance.now();
const { outputs } = await session.run(`(declare-oracle-fun rugged (Real Real) Real)
  (declare-const x Real) (declare-const y Real)
  (assert (and (<= (- 9.0) x 9.0) (<= (- 9.0) y 9.0) (< (rugged x y) 0.0))) (check-sat)`);
const { answer, run } = outputs.at(-1);
const seconds = Math.round((performance.now() - started) / 1000);
const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
console.log(`${answer.kind} (${answer.reason}): ${run.calls} calls in ${seconds} s, ${megabytes} MB at the peak`);
await session.close();
