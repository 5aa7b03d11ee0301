import { expect, test } from "vitest";
import { blameFor, failureOf, isRefusal, redirectionOf } from "./faults.js";

const inScriptOf6 = (reply) => `ERR Error running script (call to f_0a1b): @user_script:3: @user_script: 3: ${reply}`;

test.each([
  ["connect ECONNREFUSED 127.0.0.1:6379", "connection"],
  ["READONLY You can't write against a read only replica.", "connection"],
  [inScriptOf6("-READONLY You can't write against a read only replica."), "connection"],
  ["LOADING Redis is loading the dataset in memory", "connection"],
  ["BUSY Redis is busy running a script.", "connection"],
  ["CLUSTERDOWN The cluster is down", "slot"],
  ["WRONGPASS invalid username-password pair", "connection"],
  ["CLUSTERDOWN Hash slot not served", "slot"],
  ["MOVED 3999 127.0.0.1:6381", "slot"],
  ["ASK 3999 127.0.0.1:6381", "slot"],
  ["TRYAGAIN Multiple keys request during rehashing of slot", "slot"],
  [inScriptOf6("Lua script attempted to access a non local key in a cluster node"), "slot"],
  ["BUSYKEY Target key name already exists.", "command"],
  [inScriptOf6("-OOM command not allowed when used memory > 'maxmemory'."), "command"],
  ["NOPERM this user has no permissions to run the 'publish' command", "command"],
])("%s is blamed on the %s", (reply, blame) => {
  expect(blameFor(new Error(reply))).toBe(blame);
});

test("a refusal is told from an outage", () => {
  const replies = ["WRONGPASS invalid", "NOAUTH Authentication required.", "NOPERM no", "LOADING x", "read ECONNRESET"];
  expect(replies.map((reply) => isRefusal(failureOf("Test", new Error(reply))))).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
});

test.each([
  ["MOVED 1 ::1:7000", { isFinal: true, to: { host: "::1", port: 7000 } }],
  ["ASK 1 :7000", { isFinal: false, to: { host: "", port: 7000 } }],
  ["TRYAGAIN later", undefined],
])("where %s points", (reply, redirection) => {
  expect(redirectionOf(failureOf("Test", new Error(reply)))).toEqual(redirection);
});
