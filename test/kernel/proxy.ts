// A reverse proxy on the loopback interface that misbehaves as it is told.
import { once } from "node:events";
import { createServer, request, type IncomingMessage } from "node:http";
import { connect, type AddressInfo } from "node:net";
import type { Duplex } from "node:stream";

/** A status and its reason, to answer with in the server's place. */
export type Interception = readonly [number, string] | undefined;

/** A request as "METHOD PATH", with WS for a websocket's method, ID for a kernel's id, and no query. */
function kindOf({ method, url = "", headers }: IncomingMessage): string {
  return `${headers.upgrade ? "WS" : method} ${url.replace(/\?.*/, "").replace(/[\da-f-]{36}/, "ID")}`;
}

export async function startProxy(target: string, intercept: (kind: string) => Interception) {
  const { hostname: host, port } = new URL(target);
  const urls: string[] = [];
  const websockets = new Set<Duplex>();
  const decide = (incoming: IncomingMessage) => (urls.push(incoming.url ?? ""), intercept(kindOf(incoming)));

  const server = createServer((incoming, response) => {
    const answer = decide(incoming);
    if (answer) return void response.writeHead(...answer).end();
    const { method, url: path, headers } = incoming;
    const outgoing = request({ host, port, method, path, headers }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode ?? 502, reply.statusMessage, reply.headers)),
    );
    incoming.pipe(outgoing.on("error", () => response.destroy()));
  });
  server.on("upgrade", (incoming, socket) => {
    socket.on("error", () => {});
    const answer = decide(incoming);
    if (answer) return void socket.end(`HTTP/1.1 ${answer.join(" ")}\r\nContent-Length: 0\r\n\r\n`);
    const upstream = connect(Number(port), host).on("error", () => socket.destroy());
    const headers = Object.entries(incoming.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`GET ${incoming.url} HTTP/1.1\r\n${headers.join("")}\r\n`);
    socket.pipe(upstream).pipe(socket);
    websockets.add(socket.on("close", () => upstream.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const cutWebsockets = () => websockets.forEach((socket) => socket.destroy());
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    urls,
    cutWebsockets,
    close: () => void (cutWebsockets(), server.close().closeAllConnections()),
  };
}
