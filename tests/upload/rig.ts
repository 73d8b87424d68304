import { Buffer } from "node:buffer";
import { Progress } from "../../bar.ts";
import { upload } from "../../upload.ts";
import { BODY } from "../download/rig.ts";
import { withServer } from "../rig/server.ts";

/** More than the system will hold for a server that does not read. */
export const LARGE = Buffer.concat(Array(200).fill(BODY));

/** Starts an upload, and gives its bar too. */
export function start(url, body, options) {
  const progress = new Progress({ output: null });
  const response = upload(url, body, { progress, ...options });
  return { response, bar: progress.bars[0] };
}

export function endOf(bar) {
  const { outcome, current, total } = bar.snapshot();
  return [outcome, current, total];
}

/** A server that reads each request whole. `respond` is told its number, and may give the status, headers and text. */
export function withReceiver(use, respond = () => [201]) {
  const requests = [];
  function handle(request, response) {
    const chunks = [];
    request.on("error", () => {}).on("data", (chunk) => chunks.push(chunk)).on("end", () => {
      requests.push({ method: request.method, url: request.url, ...request.headers, body: Buffer.concat(chunks) });
      const [status, headers, text = "stored"] = respond(request, requests.length);
      response.writeHead(status, headers).end(status === 204 ? undefined : text);
    });
  }
  return withServer(handle, (origin) => use(origin, requests));
}
