// The program that Jupyter starts, with a connection file as its argument.
import { serveKernel } from "../jupyter/server/serve.js";
import { Supervisor } from "./supervisor.js";

const [connectionFile] = process.argv.slice(2);
if (!connectionFile) {
  console.error("Jupyter starts this program, with a connection file. Try `smto lab`.");
  process.exit(2);
}
await serveKernel(connectionFile, new Supervisor());
