import { expect, it } from "vitest";
import { toText } from "../../../src/display/document/text.js";
import { liveRun } from "../../../src/display/views/run.js";
import type { CellEvent } from "../../../src/session/outputs.js";
import { PRIMES, sharedSession } from "../../support/session.js";

const { run } = sharedSession();

it("shows models as they are found, and keeps them when it is interrupted", async () => {
  await run(PRIMES);
  const controller = new AbortController();
  let frame = "";
  const onEvent = (event: CellEvent): void => {
    if (event.kind !== "progress" || frame || event.snapshot().models!.rows.length < 3) return;
    frame = toText(liveRun(event.snapshot()));
    controller.abort();
  };
  const { status, outputs } = await run(
    `(declare-oracle-fun isPrime (Int) Bool) (declare-const p Int) (assert (and (> p 1000) (isPrime p)))
    (set-option :max-models 1000000) (check-allsat (p))`,
    "query",
    { onEvent, signal: controller.signal },
  );
  expect(frame).toMatch(/^p\n1009\n1013\n1019$/m);
  const { answer } = outputs.find((output) => output.kind === "check-allsat")!;
  expect([status, answer.complete, answer.reason]).toEqual(["interrupted", false, "interrupted"]);
  expect(answer.rows.length).toBeGreaterThanOrEqual(3);
});
