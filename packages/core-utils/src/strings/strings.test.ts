import fc from "fast-check";
import { expect, test } from "vitest";
import {
  bracketPartner,
  camelCase,
  capitalize,
  checkBrackets,
  equalFold,
  isClosingBracket,
  isOpeningBracket,
  kebabCase,
  padCenter,
  reverseString,
  snakeCase,
  unwrap,
  words,
  wrap,
  wrapEach,
} from "../index.js";
import { forAll } from "../testing/laws.js";

test.each([
  ["", []],
  ["__snake_case--kebab  ", ["snake", "case", "kebab"]],
  ["XMLHttpRequestV2", ["XML", "Http", "Request", "V", "2"]],
  ["DON'T 'quote' it’s", ["DON'T", "quote", "it’s"]],
  ["ΚαλημέραΚόσμε", ["Καλημέρα", "Κόσμε"]],
  ["ʻŌlelo Hawaiʻi, OʻzbekTili МʼЯСО мʼясо", ["ʻŌlelo", "Hawaiʻi", "Oʻzbek", "Tili", "МʼЯСО", "мʼясо"]],
  ["नमस्ते दुनिया", ["नमस्ते", "दुनिया"]],
  ["می\u200cخواهم بروم", ["می\u200cخواهم", "بروم"]],
  ["コーヒーAndお茶", ["コーヒー", "And", "お茶"]],
])("the words of %j", (text, expected) => {
  expect(words(text)).toEqual(expected);
});

test.each(["NFC", "NFD"])("case conversion keeps accents in %s", (form) => {
  const text = "CAFÉÉclair à l'été".normalize(form);
  expect(kebabCase(text)).toBe("café-éclair-à-lété".normalize(form));
  expect(snakeCase(text)).toBe("café_éclair_à_lété".normalize(form));
  expect(camelCase("crème éclair".normalize(form))).toBe("crèmeÉclair".normalize(form));
});

test("the cases convert into each other", () => {
  forAll(fc.array(fc.stringMatching(/^[a-zéж]{2,5}$/)), (parts) => {
    expect(snakeCase(camelCase(parts.join("-")))).toBe(parts.join("_"));
  });
  expect(["", "𐐨x", "ﬁn"].map(capitalize)).toEqual(["", "𐐀x", "Fin"]);
});

test("long text has the graphemes that one segmenter finds", () => {
  const piece = fc.constantFrom("a", "\u0301", "\r", "\n", "🇫", "👩", "\u200d", "🏽", "ᄀ", "ᅡ", "\u0301".repeat(300));
  const segmenter = new Intl.Segmenter();
  forAll(fc.array(piece, { maxLength: 150, size: "max" }), (pieces) => {
    const segments = Array.from(segmenter.segment(pieces.join("")), ({ segment }) => segment);
    expect(reverseString(pieces.join(""))).toBe(segments.reverse().join(""));
  });
});

test("padCenter counts graphemes in the text and in the fill", () => {
  expect(padCenter("👩‍👩‍👧", 3)).toBe(" 👩‍👩‍👧 ");
  expect(padCenter("x", 6, "🇫🇷-")).toBe("🇫🇷-x🇫🇷-🇫🇷");
  expect(padCenter("long", 2)).toBe("long");
});

test("unwrap undoes wrap", () => {
  forAll(fc.string(), fc.string(), fc.string(), (text, prefix, suffix) => {
    expect(unwrap(wrap(text, prefix, suffix), prefix, suffix)).toBe(text);
    expect(wrapEach([text], prefix)).toEqual([prefix + text + prefix]);
  });
  expect(unwrap("(a", "(", ")")).toBe("(a");
});

test.each([
  ["ΟΔΟΣ", "οδοσ", true],
  ["ẞ", "ss", true],
  ["É", "e\u0301", true],
  ["\u212a", "k", true],
  ["ı", "i", false],
  ["a", "ab", false],
])("equalFold(%j, %j) is %s", (a, b, expected) => {
  expect([equalFold(a, b), equalFold(b, a)]).toEqual([expected, expected]);
});

test("checkBrackets passes exactly the texts that cancel out", () => {
  const cancel = (text) => (/\(\)|\[\]/.test(text) ? cancel(text.replace(/\(\)|\[\]/, "")) : text);
  forAll(fc.string({ unit: fc.constantFrom(..."()[]"), maxLength: 6 }), (text) => {
    expect(checkBrackets(text) === undefined).toBe(cancel(text) === "");
  });
  expect([")", "()(a(b)", "😀]", "([{}])"].map((text) => checkBrackets(text))).toEqual([0, 2, 2, undefined]);
  expect(checkBrackets("|a| |b", "||")).toBe(4);
});

test.each([
  ["(", undefined, [")", true, false]],
  ["}", undefined, ["{", false, true]],
  ["<", undefined, [undefined, false, false]],
  ["", undefined, [undefined, false, false]],
  ["()", undefined, [undefined, false, false]],
  ["👈", "«»👉👈", ["👉", false, true]],
  ["'", "()''", ["'", true, true]],
])("the partner and sides of %j among %s", (character, pairs, expected) => {
  const helpers = [bracketPartner, isOpeningBracket, isClosingBracket];
  expect(helpers.map((helper) => helper(character, pairs))).toEqual(expected);
  for (const helper of helpers) expect(() => helper(character, "()[")).toThrow(RangeError);
});
