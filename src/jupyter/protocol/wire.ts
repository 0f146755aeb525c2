import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import { type Connection, hashOf } from "./connection.js";
import { isObject, type JsonObject } from "./json.js";

export const protocolVersion = "5.5";

export type Header = JsonObject & { readonly msg_id: string; readonly msg_type: string };

export interface Message {
  /** The route back to the sender, or on iopub the topic. */
  readonly identities: readonly Buffer[];
  readonly header: Header;
  readonly parent_header: JsonObject;
  readonly metadata: JsonObject;
  readonly content: JsonObject;
}

const delimiter = Buffer.from("<IDS|MSG>");

/** How many signatures are remembered in order to refuse replays; as many as in Jupyter's own client. */
const replayWindow = 2 ** 16;

/** Turns messages into signed frames and back, for one end of a connection. */
export class Wire {
  private readonly session = randomUUID();
  private readonly key: string;
  private readonly hash: string;
  private recent = new Set<string>();
  private older = new Set<string>();
  private composed = 0;

  constructor({ key, signature_scheme }: Pick<Connection, "key" | "signature_scheme">) {
    this.key = key;
    this.hash = hashOf(signature_scheme) ?? signature_scheme;
  }

  /** A new message. Given a `parent`, it answers that message and takes its route. */
  compose(type: string, content: object, parent?: Message, metadata: JsonObject = {}): Message {
    const header = {
      msg_id: `${this.session}_${this.composed++}`,
      msg_type: type,
      session: this.session,
      username: "",
      date: new Date().toISOString(),
      version: protocolVersion,
    };
    const identities = parent?.identities ?? [];
    return { identities, header, parent_header: parent?.header ?? {}, metadata, content: content as JsonObject };
  }

  encode({ identities, header, parent_header, metadata, content }: Message): Buffer[] {
    const body = [header, parent_header, metadata, content].map((part) =>
      Buffer.from(JSON.stringify(part, wellFormed)),
    );
    return [...identities, delimiter, this.sign(body), ...body];
  }

  /** Throws, with the reason, unless the frames are a whole message that is rightly signed and new. */
  decode(frames: readonly Buffer[]): Message {
    const start = frames.findIndex((frame) => frame.equals(delimiter));
    if (start < 0 || frames.length < start + 6) throw new Error("frames are missing");
    const body = frames.slice(start + 2, start + 6);
    if (this.key) this.authenticate(frames[start + 1], body);
    const [header, parent_header, metadata, content] = body.map(parseObject);
    if (typeof header.msg_id !== "string" || typeof header.msg_type !== "string") {
      throw new Error("the header lacks an id or a type");
    }
    return { identities: frames.slice(0, start), header: header as Header, parent_header, metadata, content };
  }

  private sign(body: readonly Buffer[]): Buffer {
    if (!this.key) return Buffer.alloc(0);
    const hmac = createHmac(this.hash, this.key);
    for (const frame of body) hmac.update(frame);
    return Buffer.from(hmac.digest("hex"));
  }

  private authenticate(signature: Buffer, body: readonly Buffer[]): void {
    const expected = this.sign(body);
    if (signature.length !== expected.length || !timingSafeEqual(signature, expected)) {
      throw new Error("the signature is wrong");
    }
    const digest = signature.toString("latin1", 0, 24);
    if (this.recent.has(digest) || this.older.has(digest)) throw new Error("the signature was used before");
    if (this.recent.size === replayWindow) [this.older, this.recent] = [this.recent, new Set()];
    this.recent.add(digest);
  }
}

function parseObject(frame: Buffer): JsonObject {
  const value: unknown = JSON.parse(frame.toString());
  if (!isObject(value)) throw new Error("a frame is not a JSON object");
  return value;
}

/** Replaces lone surrogates, with which Python cannot save a notebook. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}
