// A slow server on loopback, for the examples to download from.

import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { sleep } from "./sleep.ts";

const FILES = [
  { name: "debian-netinst.iso", size: 48_200_000, seconds: 4, hasLength: true },
  { name: "photos.tar.gz", size: 21_700_000, seconds: 3, hasLength: true },
  { name: "report.pdf", size: 2_400_000, seconds: 1, hasLength: true },
  { name: "events.ndjson", size: 6_300_000, seconds: 3.5, hasLength: false },
];
const TICK = 40;

export async function serveSamples(): Promise<{ urls: string[]; close(): void }> {
  const server = createServer(async (request, response) => {
    const file = FILES.find(({ name }) => request.url === `/${name}`);
    if (!file) return void response.writeHead(404).end();
    response.writeHead(200, file.hasLength ? { "content-length": file.size } : {});
    const chunk = new Uint8Array(Math.ceil(file.size / file.seconds * TICK / 1000));
    for (let left = file.size; left > 0 && !response.destroyed; left -= chunk.length) {
      response.write(chunk.subarray(0, left));
      await sleep(TICK);
    }
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    urls: FILES.map(({ name }) => `http://127.0.0.1:${port}/${name}`),
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
