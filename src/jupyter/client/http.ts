// How requests reach a Jupyter server: with credentials in headers, and again after a proxy's passing failure.
import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { ServerConnection } from "@jupyterlab/services";

/** The pause before each further try. */
const retryMs = [200, 1000, 3000];
const passingStatuses = [429, 502, 503, 504];

export interface Access {
  readonly baseUrl: string;
  /** Empty for a server that asks for none. */
  readonly token: string;
  /** The limit for each try. */
  readonly timeoutMs: number;
  /** Hears of a websocket that was turned away for a reason that will not pass. */
  readonly onRefusal?: (status: number) => void;
}

/** Under Node, the library's sockets are those of the package ws, which take headers. */
type NodeWebSocket = new (
  url: string,
  protocols: string[],
  options: { headers: Record<string, string> },
) => { on(event: "error", listener: (error: Error) => void): void };

/** The library is given no token, as it would put that in a websocket's URL, which a hub ignores and a proxy logs. */
export function settingsFor({ baseUrl, token, timeoutMs, onRefusal }: Access): ServerConnection.ISettings {
  const headers = credentialsOf(token);
  class AuthorizedSocket extends (ServerConnection.makeSettings().WebSocket as unknown as NodeWebSocket) {
    constructor(url: string, protocols: string[]) {
      super(url, protocols, { headers });
      this.on("error", ({ message }) => {
        const status = Number(/^Unexpected server response: (\d+)/.exec(message)?.[1]);
        if (status && !passingStatuses.includes(status)) onRefusal?.(status);
      });
    }
  }
  return ServerConnection.makeSettings({
    baseUrl,
    wsUrl: baseUrl.replace(/^http/, "ws"),
    token: "",
    WebSocket: AuthorizedSocket as unknown as typeof WebSocket,
    fetch(input) {
      const request = new Request(input);
      for (const [name, value] of Object.entries(headers)) request.headers.set(name, value);
      if (request.body) request.headers.set("Content-Type", "application/json");
      return fetchPatiently(request, timeoutMs);
    },
  });
}

/** With no token, a server wants what a page of its own would send: one value both as a cookie and as a header. */
function credentialsOf(token: string): Record<string, string> {
  if (token) return { Authorization: `token ${token}` };
  const xsrf = randomBytes(16).toString("hex");
  return { Cookie: `_xsrf=${xsrf}`, "X-XSRFToken": xsrf };
}

/** A try that timed out has been patient enough. */
async function fetchPatiently(request: Request, timeoutMs: number): Promise<Response> {
  const attempt = (): Promise<Response> => fetch(request.clone(), { signal: AbortSignal.timeout(timeoutMs) });
  for (const pause of retryMs) {
    try {
      const response = await attempt();
      if (!passingStatuses.includes(response.status)) return response;
      await response.body?.cancel();
    } catch (error) {
      if ((error as Error).name === "TimeoutError") throw error;
    }
    await sleep(pause);
  }
  return attempt();
}
