// The thread that keeps watch over the JavaScript host, where its module hooks need none.
import { workerData } from "node:worker_threads";
import { keepWatch } from "./watchdog.js";

keepWatch(workerData as number);
