import { type Kernel, KernelAPI, KernelConnection, KernelSpecAPI, ServerConnection } from "@jupyterlab/services";
import { Diagnostic } from "../../support/diagnostic.js";
import { abortable } from "../../support/stop.js";
import type { JsonObject } from "../protocol/json.js";
import { kernelName } from "../setup/kernelspec.js";
import type { Received, RunningKernel } from "./kernel.js";

/** A server that takes longer than this to answer counts as dead. Starting a kernel may take as long as Jupyter allows. */
const patienceMs = { question: 20_000, start: 70_000 };
const pulseMs = 5000;

/** A running Jupyter server, kernel gateway or JupyterHub user's server. */
export class RemoteServer {
  /** Its base URL, which holds no secret. */
  readonly name: string;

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
    this.token = url.searchParams.get("token") ?? token;
  }

  /** Why the server cannot run our kernel now, if it cannot. */
  async fault(): Promise<string | undefined> {
    try {
      const { kernelspecs } = await KernelSpecAPI.getSpecs(this.settings(patienceMs.question));
      return kernelspecs[kernelName] ? undefined : `it has no ${kernelName} kernel; run \`smto install\` there`;
    } catch (error) {
      if (!(error instanceof ServerConnection.ResponseError)) return "it does not answer as a Jupyter server";
      const { status } = error.response;
      return status === 401 || status === 403 ? "it refused the token; set JUPYTER_TOKEN" : `it answered ${status}`;
    }
  }

  /** Starts a kernel in the server's `folder`, or in the nearest one above it that exists there. */
  async start(folder: string): Promise<RunningKernel> {
    const request = { name: kernelName, path: folder };
    const model = await KernelAPI.startNew(request, this.settings(patienceMs.start));
    const serverSettings = this.settings(patienceMs.question);
    const kernel = new KernelConnection({ model, serverSettings, handleComms: false });
    const watch = this.watch(kernel);
    const close = async (): Promise<void> => {
      watch.abort();
      kernel.dispose();
      await KernelAPI.shutdownKernel(model.id, serverSettings).catch(() => {});
    };
    try {
      const info = await abortable(kernel.info, AbortSignal.any([watch.signal, AbortSignal.timeout(patienceMs.start)]));
      return {
        info: { ...info },
        async execute(code, { metadata, onMessage } = {}) {
          watch.signal.throwIfAborted();
          const content = { code, allow_stdin: false, stop_on_error: false };
          const future = kernel.requestExecute(content, true, metadata as Parameters<typeof kernel.requestExecute>[2]);
          future.onIOPub = (message) => onMessage?.(received(message));
          return received(await abortable(future.done, watch.signal));
        },
        close,
      };
    } catch (error) {
      await close();
      throw error;
    }
  }

  /** Aborts when the kernel dies or the server goes quiet. A dropped connection counts, as it may have lost output. */
  private watch(kernel: Kernel.IKernelConnection): AbortController {
    const watch = new AbortController();
    const lose = (why: string): void => watch.abort(new Diagnostic("kernel-died", why));
    let connected = false;
    kernel.connectionStatusChanged.connect((_, status) => {
      if (connected) lose("the connection to the server broke");
      connected = status === "connected";
    });
    kernel.statusChanged.connect((_, status) => {
      if (["restarting", "autorestarting", "dead"].includes(status)) lose("the kernel died");
    });
    const pulse = setInterval(() => {
      KernelAPI.getKernelModel(kernel.id, kernel.serverSettings).then(
        (model) => model ?? lose("the kernel was shut down"),
        () => lose("the server stopped answering"),
      );
    }, pulseMs);
    watch.signal.addEventListener("abort", () => clearInterval(pulse));
    return watch;
  }

  private settings(timeoutMs: number): ServerConnection.ISettings {
    return ServerConnection.makeSettings({
      baseUrl: this.name,
      wsUrl: this.name.replace(/^http/, "ws"),
      token: this.token,
      fetch: (request) => fetch(request, { signal: AbortSignal.timeout(timeoutMs) }),
    });
  }
}

function received(message: { header: { msg_type: string }; content: object; metadata: JsonObject }): Received {
  return { type: message.header.msg_type, content: { ...message.content }, metadata: message.metadata };
}
