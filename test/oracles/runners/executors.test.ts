import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, expect, it, vi } from "vitest";
import { python } from "../../kernel/support.js";
import { notices, responses, sharedSession } from "../../support/session.js";

beforeAll(() => void vi.stubEnv("SMTO_PYTHON", python));
afterAll(() => vi.unstubAllEnvs());
const { run, say, folder } = sharedSession();

const POOL = "from concurrent.futures import ProcessPoolExecutor\nf.executor = ProcessPoolExecutor(3)";
const EXECUTORS = {
  "a Dask cluster": `from dask.distributed import Client, LocalCluster
cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1")
f.executor = Client(cluster).get_executor()`,
  "a process pool": POOL,
  "a process pool without cloudpickle": `import sys\nsys.modules["cloudpickle"] = None\n${POOL}`,
};

let log: string;
beforeEach(({ task }) => void (log = `${task.id}.log`));

it.each(Object.entries(EXECUTORS))("%s loses no answer with a worker, and sees data as it is now", async (_, setup) => {
  await run(`%%python
import os, signal
HOST, wanted = os.getpid(), {}
def f(n):
    assert os.getpid() != HOST
    if n == 11 and not os.path.exists("${log}.killed"):
        open("${log}.killed", "w").close()
        os.kill(os.getpid(), signal.SIGKILL)
    with open("${log}", "a") as log: log.write(f"{n} ")
    return n in wanted
${setup}`);
  const result = await run(
    "(declare-oracle-fun f (Int) Bool) (declare-const n Int) (assert (and (<= 0 n 20) (f n))) (check-sat)",
  );
  expect(responses(result), notices(result)).toBe("unsat");
  const asked = readFileSync(join(folder, log), "utf8").trim().split(" ");
  expect(readFileSync(join(folder, `${log}.killed`), "utf8")).toBe("");
  expect(new Set(asked).size).toBe(21);
  // Only the calls that were in flight are made again.
  expect(asked.length).toBeLessThanOrEqual(21 + 3);
  await run("%%python\nwanted[17] = True");
  expect(await say("(check-sat) (get-value (n))")).toBe("sat\n((n 17))");
});

it("blames a call that always kills its worker, and no other", async () => {
  await run(`%%python\nimport os\ndef f(n): return os._exit(1) if n == 1 else n\n${POOL}`);
  expect(
    await say(
      "(declare-oracle-fun f (Int) Int) (declare-const n Int) (assert (and (<= 0 n 5) (= (f n) 5))) (check-sat)",
    ),
  ).toBe("sat");
  expect(await say("(f 1)")).toMatch(/\(f 1\) threw BrokenProcessPool/);
});

it("fills a pool of threads, with native values", async () => {
  await run(`%%python
import time
from concurrent.futures import ThreadPoolExecutor
busy, widths = set(), []
def f(n):
    busy.add(n)
    time.sleep(0.2)
    widths.append(len(busy))
    busy.remove(n)
    return [n, n]
f.native, f.executor = True, ThreadPoolExecutor(4)`);
  const lengths = "(declare-const n Int) (assert (and (<= 0 n 15) (= (seq.len (f n)) 1))) (check-sat)";
  expect(await say(`(declare-oracle-fun f (Int) (Seq Int)) ${lengths}`)).toBe("unsat");
  expect((await run("%%python\nmax(widths)")).outputs).toMatchObject([{ data: "4" }]);
});
