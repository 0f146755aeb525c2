import { isIPv6 } from "node:net";
import { curveKeyPair, Dealer, type Socket, Subscriber } from "zeromq";
import { abortable } from "../../support/stop.js";
import { Channel } from "../protocol/channel.js";
import { type ChannelName, type Connection, endpointOf } from "../protocol/connection.js";
import type { JsonObject } from "../protocol/json.js";
import { type Message, Wire } from "../protocol/wire.js";
import type { Received, RequestOptions } from "./kernel.js";

interface Pending {
  readonly onMessage?: RequestOptions["onMessage"];
  readonly resolve: (reply: Received) => void;
  readonly reject: (error: unknown) => void;
  reply?: Received;
  idle?: boolean;
}

/** How often to knock while the kernel is not yet listening. */
const reconnectMs = 5;

/** A front end's side of a connection, over ZeroMQ. */
export class Client {
  private readonly wire: Wire;
  private readonly channels: Record<"shell" | "control" | "iopub", Channel>;
  private readonly sockets: Socket[] = [];
  private readonly pending = new Map<unknown, Pending>();
  private readonly closing = new AbortController();
  private readonly subscribed: Promise<void>;

  constructor(connection: Connection) {
    this.wire = new Wire(connection);
    const options = socketOptions(connection);
    const open = (name: ChannelName, socket: Dealer | Subscriber): Channel => {
      socket.connect(endpointOf(connection, name));
      this.sockets.push(socket);
      return new Channel(socket, this.wire, (fault) => this.close(new Error(fault)));
    };
    const subscriber = new Subscriber({ ...options, receiveHighWaterMark: 0 });
    subscriber.subscribe();
    const [shell, control] = [open("shell", new Dealer(options)), open("control", new Dealer(options))];
    this.channels = { shell, control, iopub: open("iopub", subscriber) };
    for (const channel of [shell, control]) void channel.listen((message) => this.receive(message, "reply"));
    this.subscribed = new Promise((resolve) => {
      void this.channels.iopub.listen((message) => {
        resolve();
        this.receive(message, "broadcast");
      });
    });
  }

  /** Waits for the kernel's welcome, after which no output can be missed, and yields its kernel_info. */
  async ready(): Promise<JsonObject> {
    await abortable(this.subscribed, this.closing.signal);
    return (await this.request("kernel_info_request")).content;
  }

  /** Resolves with the reply once the kernel has also gone idle. */
  request(
    type: string,
    content: object = {},
    { channel = "shell", metadata, onMessage }: RequestOptions & { readonly channel?: "shell" | "control" } = {},
  ): Promise<Received> {
    return new Promise((resolve, reject) => {
      this.closing.signal.throwIfAborted();
      const message = this.wire.compose(type, content, undefined, metadata);
      this.pending.set(message.header.msg_id, { onMessage, resolve, reject });
      this.channels[channel].send(message);
    });
  }

  execute(code: string, options?: RequestOptions): Promise<Received> {
    const content = { code, silent: false, store_history: true, allow_stdin: false, stop_on_error: false };
    return this.request("execute_request", content, options);
  }

  async interrupt(): Promise<void> {
    await this.request("interrupt_request", {}, { channel: "control" });
  }

  /** Disconnects. Open and later requests fail with `reason`. */
  close(reason: unknown = new Error("the client was closed")): void {
    this.closing.abort(reason);
    for (const { reject } of this.pending.values()) reject(reason);
    this.pending.clear();
    for (const socket of this.sockets) socket.close();
  }

  private receive({ header, parent_header, content, metadata }: Message, role: "reply" | "broadcast"): void {
    const pending = this.pending.get(parent_header.msg_id);
    if (!pending) return;
    const received = { type: header.msg_type, content, metadata };
    if (role === "reply") pending.reply = received;
    else pending.onMessage?.(received);
    pending.idle ||= received.type === "status" && content.execution_state === "idle";
    if (!pending.reply || !pending.idle) return;
    this.pending.delete(parent_header.msg_id);
    pending.resolve(pending.reply);
  }
}

function socketOptions({ ip, curve_publickey: curveServerKey }: Connection) {
  const options = { linger: 0, reconnectInterval: reconnectMs, ipv6: isIPv6(ip) };
  if (!curveServerKey) return options;
  const { publicKey, secretKey } = curveKeyPair();
  return { ...options, curveServerKey, curvePublicKey: publicKey, curveSecretKey: secretKey };
}
