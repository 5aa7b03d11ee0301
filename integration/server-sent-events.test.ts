// The recipe's own server, with clients that misbehave.
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test, vi } from "vitest";
import { findExamples, root } from "../test/support/doc-examples.js";

const { code } = findExamples().find((example) => example.code.includes("text/event-stream"));

/** Together the messages are far more than the sockets' buffers can take. */
const MESSAGES = 600;
const PADDING = "x".repeat(50_000);

async function startServer() {
  mkdirSync(join(root, "integration/.scratch"), { recursive: true });
  const folder = mkdtempSync(join(root, "integration/.scratch/events-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "server.ts"), `${code.split("// A client")[0]} export { news, server, shutDown };`);
  const { news, server, shutDown } = await import(join(folder, "server.ts"));
  onTestFinished(() => void server.close().closeAllConnections());
  const connect = async () => (await once(get({ host: "127.0.0.1", port: server.address().port }), "response"))[0];
  return { news, shutDown, connect };
}

async function* eventsOf(response) {
  for await (const line of createInterface(response)) if (line !== "") yield JSON.parse(line.replace("data: ", ""));
}

/** Publishes everything, and checks that a healthy client gets each message as it comes. */
async function publishPast(news, healthy) {
  const events = eventsOf(healthy);
  for (let n = 0; n < MESSAGES; n++) {
    news.publish({ n, headline: `two\n\nlines${PADDING}` });
    expect((await events.next()).value.n).toBe(n);
  }
}

test("a stalled client holds up nobody, and gets the newest events when it wakes", async () => {
  const { news, shutDown, connect } = await startServer();
  const stalled = await connect();
  await publishPast(news, await connect());
  const received = [];
  for await (const { n } of eventsOf(stalled)) if (received.push(n) && n === MESSAGES - 1) break;
  expect(received.length).toBeLessThan(MESSAGES);
  expect(received.at(-100)).toBe(MESSAGES - 100);
  await shutDown();
});

test("a client that goes away is unsubscribed, though nothing is published", async () => {
  const { news, connect } = await startServer();
  const client = await connect();
  expect(news.subscriberCount).toBe(1);
  client.destroy();
  await vi.waitFor(() => expect(news.subscriberCount).toBe(0));
});

test("a stalled client does not stop the shutdown", async () => {
  const { news, shutDown, connect } = await startServer();
  const stalled = (await connect()).on("error", () => {});
  await publishPast(news, await connect());
  await shutDown();
  expect([news.subscriberCount, stalled.complete]).toEqual([0, false]);
});
