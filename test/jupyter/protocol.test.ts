import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { Received } from "../../src/jupyter/client/kernel.js";
import { startLocalKernel, type LocalKernel } from "../../src/jupyter/client/local.js";
import { asObject } from "../../src/jupyter/protocol/json.js";
import { buildToy, runCell } from "./support.js";

let kernel: LocalKernel;
beforeAll(async () => void (kernel = await startLocalKernel({ argv: buildToy() })));
afterAll(() => kernel.close());

const ask = async (type: string, content = {}) => (await kernel.request(`${type}_request`, content)).content;
const summary = ({ type, content }: Received) => content.execution_state ?? type;

async function execute(content: object) {
  const messages: Received[] = [];
  const reply = await kernel.request("execute_request", content, { onMessage: (message) => messages.push(message) });
  return { ...reply.content, sent: messages.map(summary) } as Record<string, unknown>;
}

describe("kernel_info", () => {
  it.each(["shell", "control"] as const)("is answered on %s, between busy and idle", async (channel) => {
    const sent: unknown[] = [];
    const reply = await kernel.request("kernel_info_request", {}, { channel, onMessage: (m) => sent.push(summary(m)) });
    expect(reply.content).toMatchObject({ protocol_version: "5.5", supported_features: [], implementation: "toy" });
    expect(sent).toEqual(["busy", "idle"]);
  });
});

describe("execute", () => {
  it("keeps outputs in order, and batches stream text", async () => {
    const { messages } = await runCell(kernel, "print a\nprint b\nwarn c\nshow d\nupdate e\ngive f\nprint g");
    expect(messages.map((message) => message.content.text ?? summary(message))).toEqual([
      ...["busy", "execute_input", "a\nb\n", "c\n"],
      ...["display_data", "update_display_data", "execute_result", "g\n", "idle"],
    ]);
  });

  it("starts each output on a new line for what may be a terminal", async () => {
    const texts: unknown[] = [];
    const onMessage = ({ content }: Received) => texts.push(content.text ?? asObject(content.data)["text/plain"]);
    const code = "print a\ngive 2\ngive 4\nshow b\nprint c";
    await kernel.request("execute_request", { code, allow_stdin: true }, { onMessage });
    expect(texts.join("")).toBe("a\n2\n4\nb\nc\n");
  });

  it("counts only cells that enter the history", async () => {
    const { execution_count: count } = await execute({ code: "give 1" });
    expect(await execute({ code: "give 2", store_history: false })).toMatchObject({ execution_count: count });
    expect(await execute({ code: "give 3", silent: true, store_history: true })).toMatchObject({
      execution_count: count,
      sent: ["busy", "idle"],
    });
    expect(await execute({ code: "fail" })).toMatchObject({ execution_count: Number(count) + 1 });
  });

  it("does not trouble the interpreter with a silent, empty request", async () => {
    await execute({ code: "give last" });
    expect(await execute({ code: "", silent: true })).toMatchObject({ status: "ok" });
    expect(JSON.parse((await runCell(kernel, "ran")).text).at(-1)).toBe("give last");
  });

  it("reports a failure both as an output and in the reply", async () => {
    const { reply, messages } = await runCell(kernel, "fail 틀림");
    const error = { ename: "Failed", evalue: "틀림", traceback: ["failed: 틀림"] };
    expect(reply.content).toMatchObject({ status: "error", ...error });
    expect(messages.at(-2)).toMatchObject({ type: "error", content: error });
  });

  it("replaces a lone surrogate", async () => expect((await runCell(kernel, "give \ud83d😀")).text).toBe("\ufffd😀"));

  it.each([[{ code: "nonsense" }], [{ code: 7 }], [{}]])("survives %j", async (content) => {
    expect(await execute(content)).toMatchObject({ status: "error" });
    expect(await execute({ code: "reject\nsleep 1" })).toMatchObject({ status: "ok" });
  });

  it("gives each user expression its own result", async () => {
    expect(await execute({ code: "", silent: true, user_expressions: { good: "[1]", bad: "[" } })).toMatchObject({
      status: "ok",
      user_expressions: {
        good: { status: "ok", data: { "text/plain": "[1]" }, metadata: {} },
        bad: { status: "error", ename: "SyntaxError" },
      },
    });
  });

  it.each([
    [{}, "aborted"],
    [{ stop_on_error: false }, "ok"],
    [{ silent: true }, "ok"],
  ])("after a failure with %j, queued cells are %s, and later requests are served", async (flags, status) => {
    const queued = [execute({ code: "fail", ...flags }), execute({ code: "give 1" }), ask("kernel_info")];
    expect((await Promise.all(queued)).map((reply) => reply.status)).toEqual(["error", status, "ok"]);
    expect(await execute({ code: "give 1" })).toMatchObject({ status: "ok" });
  });

  it("passes stale cells on", async () => {
    expect((await runCell(kernel, "stale a b")).reply.metadata).toEqual({ smto: { staleCells: ["a", "b"] } });
  });
});

describe("a cell's place", () => {
  const place = async (metadata: Record<string, unknown>) =>
    JSON.parse((await runCell(kernel, "execution", metadata)).text);

  it("comes from JupyterLab", async () =>
    expect(await place({ cellId: "a", deletedCells: ["b"] })).toMatchObject({ cellId: "a", deletedCells: ["b"] }));
  it("comes from Colab", async () => expect(await place({ colab: { cell_id: "c" } })).toMatchObject({ cellId: "c" }));
  it.each([
    [{ cellId: "vscode-notebook-cell:/a.ipynb#W0sZmlsZQ%3D%3D" }, true],
    [{ colab: { cell_id: "c" } }, true],
    [{ cellId: "a", deletedCells: [] }, false],
    [{}, false],
  ])("in %j may hide deletions: %s", async (metadata, hidesDeletions) =>
    expect(await place(metadata)).toMatchObject({ hidesDeletions }),
  );
  it("ignores junk", async () =>
    expect(await place({ cellId: 1, deletedCells: 2, smto: 3 })).not.toHaveProperty("cellId"));

  it("counts a cell as deleted when it leaves the order, and only then", async () => {
    await place({ cellId: "a", smto: { cellOrder: ["a", "emptied", "restored"] } });
    expect(await place({ cellId: "console" })).toMatchObject({ deletedCells: [] });
    const cellOrder = ["restored", "a"];
    expect(await place({ cellId: "a", deletedCells: ["restored"], smto: { cellOrder } })).toMatchObject({
      cellOrder,
      deletedCells: ["emptied"],
    });
  });
});

describe("questions", () => {
  it.each([
    ["😀 𝑥y z", 4, { matches: ["𝑥y!"], cursor_start: 2, cursor_end: 4 }],
    ["a b", 99, { matches: ["b!"], cursor_start: 2, cursor_end: 3 }],
    ["a b", -1, { matches: ["!"], cursor_start: 0, cursor_end: 0 }],
  ])("completes %s at code point %i", async (code, cursor_pos, reply) =>
    expect(await ask("complete", { code, cursor_pos })).toMatchObject(reply),
  );

  it.each([
    ["inspect", { code: "😀ab", cursor_pos: 2, detail_level: 1 }, { found: true, data: { "text/plain": '["😀a",1]' } }],
    ["inspect", { code: "" }, { status: "ok", found: false, data: {} }],
    ["inspect", { code: "bug" }, { status: "error", ename: "TypeError" }],
    ["is_complete", { code: "a\\" }, { status: "incomplete", indent: "  " }],
    ["comm_info", {}, { status: "ok", comms: {} }],
  ])("answers %s %j", async (type, content, reply) => expect(await ask(type, content)).toMatchObject(reply));
});

describe("history", () => {
  let first: number;
  beforeAll(async () => {
    first = Number((await execute({ code: "give h1" })).execution_count);
    for (const code of ["give h2", "give h1", "print h.3"]) await execute({ code });
  });
  const inputs = async (request: object) =>
    ((await ask("history", request)).history as unknown[][]).map(([, , code]) => code);

  it.each([
    [{ hist_access_type: "tail", n: 2 }, ["give h1", "print h.3"]],
    [{ hist_access_type: "tail", n: 0 }, []],
    [{ hist_access_type: "tail", n: 1, output: true }, [["print h.3", null]]],
    [{ hist_access_type: "search", pattern: "g*e h?" }, ["give h1", "give h2", "give h1"]],
    [{ hist_access_type: "search", pattern: "give h?", unique: true }, ["give h2", "give h1"]],
    [{ hist_access_type: "search", pattern: "*h.*" }, ["print h.3"]],
    [{ hist_access_type: "range", session: -1 }, []],
  ])("%j", async (request, found) => expect(await inputs(request)).toEqual(found));

  it("has ranges", async () =>
    expect(await inputs({ hist_access_type: "range", start: first + 1, stop: first + 2 })).toEqual(["give h2"]));
});
