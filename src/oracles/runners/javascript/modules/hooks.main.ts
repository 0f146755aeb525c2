// The module hooks on their own thread, for a Node that has no `module.registerHooks`.
import type { MessagePort } from "node:worker_threads";
import { keepWatch } from "../watchdog.js";
import { hooks } from "./loading.js";

let edges: MessagePort;

export function initialize({ parent, port }: { parent: number; port: MessagePort }): void {
  edges = port;
  keepWatch(parent);
}

export const { resolve, load } = hooks((edge) => edges.postMessage(edge));
