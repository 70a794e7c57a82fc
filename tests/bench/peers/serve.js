// A peer's server, in memory: node serve.js sharedb|hocuspocus PORT
import { Server } from "@hocuspocus/server";
import WebSocketJSONStream from "@teamwork/websocket-json-stream";
import ShareDB from "sharedb";
import { WebSocketServer } from "ws";

const [system, port] = [process.argv[2], Number(process.argv[3])];

if (system === "sharedb") {
  const backend = new ShareDB({ presence: true, doNotForwardSendPresenceErrorsToClient: true });
  const server = new WebSocketServer({ host: "127.0.0.1", port });
  server.on("connection", (socket) => {
    socket.on("error", () => {});
    backend.listen(new WebSocketJSONStream(socket).on("error", () => {}));
  });
  await new Promise((resolve) => server.on("listening", resolve));
} else {
  await new Server({ address: "127.0.0.1", port, quiet: true }).listen();
}
console.log("Serving on", port);
