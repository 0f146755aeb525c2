import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { curveKeyPair, Dealer, Request, Subscriber } from "zeromq";
import { type LocalKernel, startLocalKernel } from "../../src/jupyter/client/local.js";
import { type Connection, endpointOf } from "../../src/jupyter/protocol/connection.js";
import { Wire } from "../../src/jupyter/protocol/wire.js";
import { buildToy, runCell, scratch } from "./support.js";

const argv = buildToy();
const seed = 20;

let kernel: LocalKernel;
let wire: Wire;
beforeAll(async () => {
  kernel = await startLocalKernel({ argv });
  wire = new Wire(kernel.connection);
});
afterAll(() => kernel.close());

function connected<S extends Dealer | Request | Subscriber>(socket: S, endpoint: string): S {
  socket.linger = 0;
  socket.connect(endpoint);
  onTestFinished(() => socket.close());
  return socket;
}

const framesOf = (type: string, content: object, signer = wire) => signer.encode(signer.compose(type, content));
const cell = (code: string, signer = wire) => framesOf("execute_request", { code, stop_on_error: false }, signer);

/** Sends raw messages and then a sound one. Yields the replies to the former, and the cells that they ran. */
async function effectOf(messages: Buffer[][]) {
  const shell = connected(new Dealer(), endpointOf(kernel.connection, "shell"));
  await runCell(kernel, "give start");
  for (const frames of [...messages, cell("give end")]) await shell.send(frames);
  const replies: string[] = [];
  const last = framesOf("comm_info_request", { last: true });
  await shell.send(last);
  for (;;) {
    const { header, parent_header } = wire.decode(await shell.receive());
    if (JSON.stringify(parent_header) === last[2].toString()) break;
    replies.push(header.msg_type);
  }
  const ran: string[] = JSON.parse((await runCell(kernel, "ran")).text);
  return { replies: replies.slice(0, -1), ran: ran.slice(ran.lastIndexOf("give start") + 1, -1) };
}

describe("a message is dropped", () => {
  const nothing = { replies: [], ran: [] };
  const signedWith = (key: string) => new Wire({ ...kernel.connection, key });

  it.each<[string, () => Buffer[]]>([
    ["with another key", () => cell("give x", signedWith("other"))],
    ["with no signature", () => cell("give x", signedWith(""))],
    ["with changed content", () => cell("give x").with(-1, Buffer.from('{"code":"give y"}'))],
    ["with no delimiter", () => cell("give x").slice(1)],
    ["with a frame missing", () => cell("give x").slice(0, -1)],
    ["with content that is no object", () => framesOf("execute_request", ["give x"])],
    ["of an unknown type", () => framesOf("explode_request", { code: "give x" })],
    ["of a type that every object inherits", () => framesOf("constructor", {})],
  ])("%s", async (_, frames) => expect(await effectOf([frames()])).toEqual(nothing));

  it("when it is replayed", async () => {
    const frames = cell("give once");
    expect(await effectOf([frames, frames])).toEqual({ replies: ["execute_reply"], ran: ["give once"] });
  });

  it("whichever byte is damaged, and whatever the frames", async () => {
    const damaged = fc.tuple(fc.nat(5), fc.nat(), fc.integer({ min: 1, max: 255 })).map(([index, offset, flip]) => {
      const frames = cell("give x").map((frame) => Buffer.from(frame));
      frames[index][offset % frames[index].length] ^= flip;
      return frames;
    });
    const frame = fc.oneof(fc.uint8Array(), fc.constantFrom("<IDS|MSG>", "{}"), fc.json()).map((it) => Buffer.from(it));
    const noise = fc.array(frame, { minLength: 1, maxLength: 9 });
    expect(await effectOf(fc.sample(fc.oneof(damaged, noise), { seed, numRuns: 400 }))).toEqual(nothing);
  });
});

it("answers each signed request, whatever its fields hold", async () => {
  const types = ["execute", "complete", "inspect", "is_complete", "history", "comm_info", "kernel_info"];
  const names = ["code", "cursor_pos", "silent", "user_expressions", "hist_access_type", "n", "pattern", "start"];
  const fields = fc.dictionary(fc.constantFrom(...names), fc.jsonValue({ maxDepth: 2 }));
  const requests = fc.sample(fc.tuple(fc.constantFrom(...types), fields), { seed, numRuns: 200 });
  const { replies } = await effectOf(
    requests.map(([type, content]) => framesOf(`${type}_request`, { ...content, stop_on_error: false })),
  );
  expect(replies).toEqual(requests.map(([type]) => `${type}_reply`));
});

it("echoes heartbeats", async () => {
  const heartbeat = connected(new Request(), endpointOf(kernel.connection, "hb"));
  await heartbeat.send("ping");
  expect(String(await heartbeat.receive())).toBe("ping");
});

it.each(["", "comm"])("welcomes a further subscriber to the topic %j, and closes comms", async (topic) => {
  const iopub = connected(new Subscriber(), endpointOf(kernel.connection, "iopub"));
  iopub.subscribe(topic);
  const { header, parent_header, content } = wire.decode(await iopub.receive());
  expect([header.msg_type, parent_header, content]).toEqual(["iopub_welcome", {}, { subscription: topic }]);

  await connected(new Dealer(), endpointOf(kernel.connection, "shell")).send(framesOf("comm_open", { comm_id: "c" }));
  let message;
  do message = wire.decode(await iopub.receive());
  while (message.header.msg_type === "status");
  expect(message).toMatchObject({ header: { msg_type: "comm_close" }, content: { comm_id: "c" } });
});

describe("connections", () => {
  async function started(connection: Partial<Connection>): Promise<LocalKernel> {
    const other = await startLocalKernel({ argv, connection });
    onTestFinished(other.close);
    expect((await runCell(other, "give 1")).text).toBe("1");
    return other;
  }

  it.each([{ transport: "tcp" }, { key: "" }, { signature_scheme: "hmac-sha3_512" }] as const)("work with %j", started);

  it("are encrypted on request, and then deaf to plain clients", async () => {
    const { publicKey, secretKey } = curveKeyPair();
    const { connection } = await started({ transport: "tcp", curve_publickey: publicKey, curve_secretkey: secretKey });
    const plain = connected(new Request({ receiveTimeout: 300 }), endpointOf(connection, "hb"));
    await plain.send("ping");
    await expect(plain.receive()).rejects.toMatchObject({ code: "EAGAIN" });
  });

  it.each([
    [{ signature_scheme: "hmac-rot13" }, "the signature scheme hmac-rot13 is unknown"],
    [{ key: undefined }, "it has no valid key"],
    [{ hb_port: "5" }, "it has no valid hb_port"],
    [{ curve_secretkey: "x".repeat(40) }, "CurveZMQ needs both"],
    [{ transport: "ipc", ip: join("no", "such", "folder") }, "cannot listen on ipc://"],
  ])("are refused with %j", (fields, why) => {
    const file = join(scratch(), "connection.json");
    writeFileSync(file, JSON.stringify({ ...kernel.connection, ...fields }));
    const { status, stderr } = spawnSync(argv[0], [argv[1], file], { encoding: "utf8", timeout: 30_000 });
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining(why) });
  });
});
