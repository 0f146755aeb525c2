// Starts oracle executables for a session. Forking costs in proportion to a process's memory and blocks its thread,
// so this small process does it. It also kills what is still running if the session dies.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { post, serve } from "../../../support/process/channel.js";
import { Child } from "../../../support/process/child.js";
import { OUTPUT_LIMIT } from "../../output.js";
import type { Launch, LaunchMessage, LaunchRequest, Result } from "./protocol.js";

/** A plain copy, since each read of `process.env` is a call into the runtime. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: process.argv[2] || undefined };
const cancellers = new Map<number, () => void>();
const scratch = new Set<string>();

async function execute(id: number, { program, args, folder, timeout }: Launch): Promise<Result> {
  const child = new Child({
    command: [program, ...args],
    stdio: ["ignore", "pipe", "pipe"],
    folder,
    env,
    grouped: true,
  });
  let [stdout, printed] = ["", 0];
  let reason: Result["cut"];
  const cut = (why: Result["cut"]): void => {
    reason ??= why;
    child.kill();
  };
  for (const name of ["stdout", "stderr"] as const) {
    child.process[name]?.setEncoding("utf8").on("data", (text: string) => {
      if ((printed += text.length) > OUTPUT_LIMIT) cut("flood");
      else if (name === "stdout") stdout += text;
    });
  }
  const timer = setTimeout(cut, timeout, "timeout");
  cancellers.set(id, () => cut("cancelled"));
  const ending = await child.ended;
  cancellers.delete(id);
  clearTimeout(timer);
  return { ...ending, cut: reason, stdout: reason ? "" : stdout, stderr: child.stderr };
}

async function executeWithFile(id: number, launch: Launch, text: string): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "smto-"));
  scratch.add(folder);
  try {
    const path = join(folder, "query");
    writeFileSync(path, text);
    return await execute(id, { ...launch, args: [...launch.args, path] });
  } finally {
    remove(folder);
  }
}

function remove(folder: string): void {
  scratch.delete(folder);
  rmSync(folder, { recursive: true, force: true });
}

function receive({ id, launch }: LaunchRequest): void {
  if (!launch) return cancellers.get(id)?.();
  void (launch.file === undefined ? execute(id, launch) : executeWithFile(id, launch, launch.file))
    .catch((error: NodeJS.ErrnoException) => ({ stdout: "", stderr: "", error: error.code ?? error.message }))
    .then((result) => post<LaunchMessage>({ id, result }));
}

process.on("exit", () => {
  cancellers.forEach((cancel) => cancel());
  scratch.forEach(remove);
});
process.on("SIGTERM", () => process.exit());
serve(receive, () => process.exit());
post<LaunchMessage>("ready");
