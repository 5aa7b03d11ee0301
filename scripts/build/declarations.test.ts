import { expect, test } from "vitest";
import { rewriteDeclarations } from "./declarations.js";

const evaluate = (code, result) => new Function(`${rewriteDeclarations(code)}; return ${result};`)();

test("a class takes the name of its variable, and still refers to itself", () => {
  const code = "var Deque = class _Deque { clone() { return new _Deque(); } [Symbol.iterator]() {} };";
  expect(evaluate(code, "new Deque().clone().constructor.name")).toBe("Deque");
  expect(evaluate("var Failure = class extends Error {};", "Failure.name")).toBe("Failure");
});

test("what is never assigned becomes a constant, marked pure unless that is plain to see", () => {
  expect(rewriteDeclarations("var A = 1;\nvar B = [1 << A];\nB[0] = 3;")).toBe(
    "const A = 1;\nconst B = /* @__PURE__ */ (() => ( [1 << A]))();\nB[0] = 3;",
  );
});

test.each(["n = 1", "n ||= 1", "n++", "++n", "[n] = [1]", "({ n } = { n: 1 })", "for (n of [1]);"])(
  "%s keeps a variable",
  (assignment) => expect(evaluate(`var n = 0; function f() { ${assignment} }`, "f() ?? n")).toBe(1),
);

test("an enum is still made", () => {
  expect(evaluate("var Kind = ((kind) => ((kind.A = 1), kind))(Kind || {});", "Kind.A")).toBe(1);
});
