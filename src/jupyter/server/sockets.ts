import { isIPv6 } from "node:net";
import { Router, type Socket, XPublisher } from "zeromq";
import { Diagnostic } from "../../support/diagnostic.js";
import { Channel } from "../protocol/channel.js";
import { channelNames, type Connection, endpointOf } from "../protocol/connection.js";
import type { JsonObject } from "../protocol/json.js";
import { type Message, Wire } from "../protocol/wire.js";
import { log } from "./log.js";

/** The kernel's end of a connection. It answers heartbeats and welcomes subscribers by itself. */
export interface Sockets {
  readonly shell: Channel;
  readonly control: Channel;
  reply(channel: Channel, request: Message, content: object, metadata?: JsonObject): void;
  publish(type: string, content: object, parent?: Message): void;
  close(): Promise<void>;
}

export async function bindSockets(connection: Connection): Promise<Sockets> {
  const sockets = createSockets(connection);
  await Promise.all(channelNames.map((name) => bind(sockets[name], endpointOf(connection, name))));
  const wire = new Wire(connection);
  const [shell, control, stdin, iopub] = [sockets.shell, sockets.control, sockets.stdin, sockets.iopub].map(
    (socket) => new Channel(socket, wire, log),
  );
  void echo(sockets.hb);
  let hasPublished = false;
  function publish(type: string, content: object, parent?: Message): void {
    hasPublished = true;
    iopub.send({ ...wire.compose(type, content, parent), identities: [Buffer.from(type)] });
  }
  // ZeroMQ honours a subscription before it reports it, so a "starting" sent at once could overtake the welcome of a
  // client that was already waiting. It follows the first welcome instead, unless a request has made it untrue by then.
  void welcome(sockets.iopub, iopub, wire, () => {
    if (!hasPublished) publish("status", { execution_state: "starting" });
  });
  void stdin.listen(({ header }) => log(`dropped a ${header.msg_type} on stdin: no input was asked for`));
  return {
    shell,
    control,
    reply(channel, request, content, metadata) {
      channel.send(wire.compose(request.header.msg_type.replace(/_request$/, "_reply"), content, request, metadata));
    },
    publish,
    async close() {
      await Promise.all([shell, control, stdin, iopub].map((channel) => channel.close()));
      sockets.hb.close();
    },
  };
}

function createSockets({ ip, curve_publickey: curvePublicKey, curve_secretkey: curveSecretKey }: Connection) {
  const curve = curveSecretKey ? { curveServer: true, curvePublicKey, curveSecretKey } : {};
  const options = { linger: 1000, ipv6: isIPv6(ip), ...curve };
  const router = (): Router => new Router({ ...options, handover: true });
  // Without "allSubs", a second client's subscription to the same topic would go unseen, and unwelcomed.
  const iopub = new XPublisher({ ...options, verbosity: "allSubs", sendHighWaterMark: 100_000 });
  return { shell: router(), control: router(), stdin: router(), hb: router(), iopub };
}

async function bind(socket: Socket, endpoint: string): Promise<void> {
  try {
    await socket.bind(endpoint);
  } catch (error) {
    throw new Diagnostic("cannot-listen", `cannot listen on ${endpoint}: ${(error as Error).message}`);
  }
}

async function echo(heartbeat: Router): Promise<void> {
  for await (const frames of heartbeat) if (!heartbeat.closed) await heartbeat.send(frames);
}

async function welcome(socket: XPublisher, iopub: Channel, wire: Wire, afterEach: () => void): Promise<void> {
  for await (const [event] of socket) {
    const [isSubscription, topic] = [event[0] === 1, event.subarray(1)];
    if (!isSubscription) continue;
    const message = wire.compose("iopub_welcome", { subscription: topic.toString() });
    iopub.send({ ...message, identities: topic.length > 0 ? [topic] : [] });
    afterEach();
  }
}
