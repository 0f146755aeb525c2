import { getHashes } from "node:crypto";
import { readFileSync } from "node:fs";
import { isIPv6 } from "node:net";
import { Diagnostic } from "../../support/diagnostic.js";
import { isObject } from "./json.js";

export const channelNames = ["shell", "control", "stdin", "iopub", "hb"] as const;
export type ChannelName = (typeof channelNames)[number];

/** A connection file: where a kernel listens, and the keys that it shares with its clients. */
export type Connection = Readonly<Record<`${ChannelName}_port`, number>> & {
  readonly transport: "tcp" | "ipc";
  /** For ipc, the prefix of the sockets' paths. */
  readonly ip: string;
  /** An empty key turns signatures off. */
  readonly key: string;
  readonly signature_scheme: string;
  readonly curve_publickey?: string;
  readonly curve_secretkey?: string;
};

export function endpointOf(connection: Connection, channel: ChannelName): string {
  const { transport, ip } = connection;
  const port = connection[`${channel}_port`];
  return transport === "ipc" ? `ipc://${ip}-${port}` : `tcp://${isIPv6(ip) ? `[${ip}]` : ip}:${port}`;
}

/** Node's name for the hash of a signature scheme, which uses Python's names. */
export function hashOf(scheme: string): string | undefined {
  const name = /^hmac-(.+)$/.exec(scheme)?.[1];
  const hash = name === "blake2b" ? "blake2b512" : name === "blake2s" ? "blake2s256" : name?.replace("_", "-");
  return getHashes().find((known) => known === hash);
}

export function readConnection(path: string): Connection {
  const refusal = (why: string): Diagnostic =>
    new Diagnostic("bad-connection-file", `cannot use the connection file ${path}: ${why}`);
  let json: unknown;
  try {
    json = JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    throw refusal(error instanceof SyntaxError ? "it is not JSON" : (error as Error).message);
  }
  if (!isObject(json)) throw refusal("it is not a JSON object");
  const fields = { transport: "tcp", signature_scheme: "hmac-sha256", ...json };
  const fault = faultIn(fields);
  if (fault) throw refusal(fault);
  return fields as Connection;
}

function faultIn(fields: Record<string, unknown>): string | undefined {
  const { transport, signature_scheme: scheme, curve_publickey: publicKey, curve_secretkey: secretKey } = fields;
  const missing =
    ["ip", "key"].find((name) => typeof fields[name] !== "string") ??
    channelNames.map((channel) => `${channel}_port`).find((name) => !Number.isInteger(fields[name]));
  const isCurveKey = (key: unknown): boolean => typeof key === "string" && key.length === 40;
  if (missing) return `it has no valid ${missing}`;
  if (transport !== "tcp" && transport !== "ipc") return `the transport ${String(transport)} is neither tcp nor ipc`;
  if (!hashOf(String(scheme))) return `the signature scheme ${String(scheme)} is unknown`;
  if ((publicKey ?? secretKey) && !(isCurveKey(publicKey) && isCurveKey(secretKey))) {
    return "CurveZMQ needs both curve_publickey and curve_secretkey, of 40 characters each";
  }
  return undefined;
}
