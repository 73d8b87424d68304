import { once } from "node:events";
import { createServer } from "node:http";

/** Serves on loopback for as long as `use` runs, and hands it the origin. */
export async function withServer(handle, use) {
  const sockets = new Set();
  const server = createServer(handle).on("connection", (socket) => sockets.add(socket)).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    return await use(`http://127.0.0.1:${server.address().port}`);
  } finally {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  }
}
