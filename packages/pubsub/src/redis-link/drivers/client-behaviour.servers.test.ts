// What the clients and Redis do when left to their defaults. These are the reasons for the settings in the drivers.
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished } from "vitest";
import { clientFor, clients, eventually, proxyFor, test } from "../../../../../test/support/redis.js";

describe.each(clients.filter(({ family }) => family === "ioredis"))("$name", (kind) => {
  test("signals ready before it has resubscribed", async (server) => {
    const proxy = await proxyFor(server);
    const client = await clientFor(kind, proxy);
    await client.subscribe("news");
    const { sendCommand } = client;
    // Holds the second SUBSCRIBE back, as a slow network would.
    client.sendCommand = (command, ...rest) =>
      command.name === "subscribe" ? command.promise : sendCommand.call(client, command, ...rest);
    const ready = new Promise((resolve) => client.once("ready", resolve));
    await server.call("CLIENT", "KILL", "TYPE", "pubsub");
    await ready;
    expect(await server.call("PUBLISH", "news", "lost")).toBe(0);
  });

  test("sends an unanswered command again", async (server) => {
    const proxy = await proxyFor(server);
    const client = await clientFor(kind, proxy);
    await client.script("FLUSH");
    proxy.commands().replies.hold();
    const reply = client.incr("count");
    await eventually(async () => expect(await server.call("GET", "count")).toBe("1"));
    proxy.sever();
    proxy.mend();
    expect(await reply).toBe(2);
  });

  test("puts keyPrefix on declared keys, but not on channels, patterns or keys made in a script", async (server) => {
    const client = await clientFor(kind, server, { keyPrefix: "app:" });
    await client.eval("redis.call('MSET', KEYS[1], 1, 'made', 1)", 1, "declared");
    expect((await server.call("KEYS", "*")).sort()).toEqual(["app:declared", "made"]);
    expect((await client.scan(0, "MATCH", "declared"))[1]).toEqual([]);
    await client.subscribe("news");
    expect(await server.call("PUBSUB", "CHANNELS")).toEqual(["news"]);
  });
});

describe.each(clients.filter(({ family }) => family === "redis"))("$name", (kind) => {
  test("raises errors on a duplicate, which has none of the original's listeners", async (server) => {
    const duplicate = (await clientFor(kind, server)).duplicate();
    onTestFinished(() => kind.close(duplicate));
    await duplicate.connect();
    // An error event with no listener is thrown from the socket's callback, and so ends the process.
    expect(duplicate.listenerCount("error")).toBe(0);
    const raised = new Promise((resolve) => duplicate.on("error", resolve));
    await server.call("CLIENT", "KILL", "TYPE", "normal");
    expect(await raised).toBeInstanceOf(Error);
  });
});

describe.each(clients)("$name", (kind) => {
  test("keeps waiting for a frozen server's reply", async (server) => {
    const client = await clientFor(kind, server);
    server.freeze();
    const reply = client.ping();
    expect(await Promise.race([reply, sleep(100, "waiting")])).toBe("waiting");
    server.thaw();
    expect(await reply).toBe("PONG");
  });
});

test("channels ignore the database number", async (server) => {
  await (await clientFor(clients[3], server, { db: 5 })).subscribe("news");
  expect(await server.call("PUBLISH", "news", "from database 0")).toBe(1);
});
