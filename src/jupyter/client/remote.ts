import { KernelAPI, KernelConnection, KernelSpecAPI, ServerConnection, type Kernel } from "@jupyterlab/services";
import { Diagnostic } from "../../support/diagnostic.js";
import { abortable, sleep } from "../../support/stop.js";
import type { JsonObject } from "../protocol/json.js";
import { kernelName } from "../setup/kernelspec.js";
import { settingsFor, type Access } from "./http.js";
import { ConnectionLost, type Received, type RunningKernel, type StartOptions } from "./kernel.js";

/**
 * A server that takes longer than this to answer counts as dead. Starting a kernel may take as long as Jupyter allows.
 * `vacancy` is the wait at a server that is full of other people's kernels; for ours, the wait has no limit.
 */
const patienceMs = { question: 20_000, start: 70_000, vacancy: 120_000 };
/** How often to ask whether a kernel still exists, and whether a full server has room. */
const pollMs = { kernel: 5000, vacancy: 1000 };

const statusMeanings: Record<number, string> = {
  401: "it refused the token; set JUPYTER_TOKEN",
  403: "it refused the token; set JUPYTER_TOKEN",
  404: "it has no Jupyter API at that address; on a hub, the address ends in /user/NAME",
  424: "that user's server is not running; start it from the hub's home page",
};

/** A running Jupyter server, kernel gateway or JupyterHub user's server. */
export class RemoteServer {
  /** Its base URL, which holds no secret. */
  readonly name: string;
  private kernelsRunning = 0;
  /** A fault that only starting a kernel shows. */
  private refusal?: string;

  /** `address` may be the one that JupyterLab prints, whose token then goes before the given one. */
  constructor(
    address: string,
    private readonly token = "",
  ) {
    const url = URL.canParse(address) ? new URL(address) : undefined;
    if (url?.protocol !== "http:" && url?.protocol !== "https:") {
      throw new Diagnostic("bad-server", "a server's address must start with http:// or https://");
    }
    this.name = url.origin + url.pathname.replace(/(?<!\/user)\/(lab|tree)(\/.*)?$|\/?$/, "/");
    this.token = (url.searchParams.get("token") ?? token).trim();
    if (/[^ -~]/.test(this.token)) throw new Diagnostic("bad-server", `the token for ${this.name} is not plain ASCII`);
  }

  /** Why the server cannot run our kernel now, if it cannot. */
  async fault(): Promise<string | undefined> {
    if (this.refusal) return this.refusal;
    try {
      const { kernelspecs } = await KernelSpecAPI.getSpecs(this.settings(patienceMs.question));
      return kernelspecs[kernelName] ? undefined : `it has no ${kernelName} kernel; install the package there`;
    } catch (error) {
      if (!(error instanceof ServerConnection.ResponseError)) return "it does not answer as a Jupyter server";
      return statusMeanings[error.response.status] ?? `it answered ${error.response.status}`;
    }
  }

  /** Starts a kernel in the server's `folder`, or in the nearest one above it that exists there. */
  async start(folder: string, options: StartOptions): Promise<RunningKernel> {
    const model = await this.create(folder, options);
    this.kernelsRunning++;
    const watch = new AbortController();
    const serverSettings = this.settings(patienceMs.question, (status) => {
      this.refusal = `it answered ${status} to a kernel's websocket, which a proxy must let through`;
      watch.abort(new ConnectionLost(this.refusal));
    });
    const kernel = new KernelConnection({ model, serverSettings, handleComms: false });
    abortOnLoss(kernel, watch);
    const close = async (): Promise<void> => {
      watch.abort();
      kernel.dispose();
      await KernelAPI.shutdownKernel(model.id, serverSettings).catch(() => {});
      this.kernelsRunning--;
    };
    const timer = setTimeout(() => watch.abort(new ConnectionLost("the kernel did not connect")), patienceMs.start);
    try {
      const info = await abortable(abortable(kernel.info, watch.signal), options.signal);
      return { info: { ...info }, execute: executorOf(kernel, watch.signal), close };
    } catch (error) {
      await close();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Waits its turn while the server is at its limit of kernels. */
  private async create(path: string, { signal, onWait }: StartOptions): Promise<Kernel.IModel> {
    const request = { name: kernelName, path };
    let since = Date.now();
    for (;;) {
      try {
        return await KernelAPI.startNew(request, this.settings(patienceMs.start));
      } catch (error) {
        if (!isFull(error)) throw startFailure(error);
      }
      onWait?.("it is at its limit of kernels");
      if (this.kernelsRunning > 0) since = Date.now();
      if (Date.now() - since > patienceMs.vacancy) {
        throw new ConnectionLost((this.refusal = "it stayed at its limit of kernels"));
      }
      await sleep(pollMs.vacancy, signal);
    }
  }

  private settings(timeoutMs: number, onRefusal?: Access["onRefusal"]): ServerConnection.ISettings {
    return settingsFor({ baseUrl: this.name, token: this.token, timeoutMs, onRefusal });
  }
}

/** The gateways say so with 403, as for a bad token, and only the reason tells the two apart. */
function isFull(error: unknown): boolean {
  if (!(error instanceof ServerConnection.ResponseError)) return false;
  const { status, statusText } = error.response;
  return status === 429 || (status === 403 && /limit/i.test(`${statusText} ${error.message}`));
}

function startFailure(error: unknown): Error {
  const why = `the server did not start a kernel: ${(error as Error).message}`;
  const isFinal = error instanceof ServerConnection.ResponseError && error.response.status <= 500;
  return isFinal ? new Diagnostic("kernel-died", why) : new ConnectionLost(why);
}

/** Aborts when the kernel dies or the server goes quiet. A dropped connection counts, as it may have lost output. */
function abortOnLoss(kernel: Kernel.IKernelConnection, watch: AbortController): void {
  const die = (why: string): void => watch.abort(new Diagnostic("kernel-died", why));
  let connected = false;
  kernel.connectionStatusChanged.connect((_, status) => {
    if (connected) watch.abort(new ConnectionLost("the connection to the server broke"));
    connected = status === "connected";
  });
  kernel.statusChanged.connect((_, status) => {
    if (["restarting", "autorestarting", "dead"].includes(status)) die("the kernel died");
  });
  const poll = setInterval(() => {
    KernelAPI.getKernelModel(kernel.id, kernel.serverSettings).then(
      (model) => model ?? die("the kernel was shut down"),
      () => watch.abort(new ConnectionLost("the server stopped answering")),
    );
  }, pollMs.kernel);
  watch.signal.addEventListener("abort", () => clearInterval(poll));
}

function executorOf(kernel: Kernel.IKernelConnection, lost: AbortSignal): RunningKernel["execute"] {
  return async (code, { metadata, onMessage } = {}) => {
    lost.throwIfAborted();
    const content = { code, allow_stdin: false, stop_on_error: false };
    const future = kernel.requestExecute(content, true, metadata as Parameters<typeof kernel.requestExecute>[2]);
    future.onIOPub = (message) => onMessage?.(received(message));
    return received(await abortable(future.done, lost));
  };
}

function received(message: { header: { msg_type: string }; content: object; metadata: JsonObject }): Received {
  return { type: message.header.msg_type, content: { ...message.content }, metadata: message.metadata };
}
