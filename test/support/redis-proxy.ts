import { once } from "node:events";
import { connect, createServer } from "node:net";

/** One direction of a connection, whose bytes can be held back and let through later. */
function valve(to) {
  let held;
  return {
    write: (chunk) => (held ? held.push(chunk) : to.write(chunk)),
    end: () => held || to.end(),
    hold() {
      held ??= [];
    },
    release() {
      const chunks = held ?? [];
      held = undefined;
      for (const chunk of chunks) to.write(chunk);
    },
    get heldText() {
      return Buffer.concat(held ?? []).toString();
    },
  };
}

/** A proxy in front of a test's own server, for the faults of a network: it can stall, delay and cut connections. */
export async function startProxy(server) {
  const links = new Set();
  let refusing = false;
  const listener = createServer({ noDelay: true }, (near) => {
    if (refusing) return near.destroy();
    const far = connect({ host: server.host, port: server.port, noDelay: true });
    far.isOfProxy = true;
    const link = { role: "idle", open: true, requests: valve(far), replies: valve(near), sockets: [near, far] };
    links.add(link);
    near.on("data", (chunk) => {
      const text = chunk.toString("latin1", 0, 200);
      if (/\n(subscribe|xread)\r/i.test(text)) link.role = "receiver";
      else if (/\n(script|publish|eval)\r/i.test(text)) link.role = "commands";
      link.requests.write(chunk);
    });
    far.on("data", link.replies.write);
    near.on("close", () => {
      link.open = false;
      link.requests.end();
    });
    far.on("close", link.replies.end);
    for (const socket of link.sockets) socket.on("error", () => {});
  });
  await once(listener.listen(0, server.host), "listening");
  const latest = (role) => [...links].findLast((link) => link.open && link.role === role);
  const cut = () => {
    for (const link of links) for (const socket of link.sockets) socket.destroy();
  };
  return {
    host: server.host,
    port: listener.address().port,
    /** The newest open connection that receives messages, and the newest that sends commands. */
    receiver: () => latest("receiver"),
    commands: () => latest("commands"),
    /** Cuts every connection, and each new one until `mend()`. */
    sever() {
      refusing = true;
      cut();
    },
    mend() {
      refusing = false;
    },
    stop() {
      cut();
      listener.close();
    },
  };
}
