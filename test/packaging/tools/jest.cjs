const { addTests } = require("./suite.cjs");

test("the environment is jsdom's, which has no TextEncoder", () => {
  expect([typeof document, typeof TextEncoder]).toEqual(["object", "undefined"]);
});

addTests({
  test,
  load: (name) => require(`@corbel/${name}`),
  comparisons: {
    toEqual: (actual, expected) => expect(actual).toEqual(expected),
    toStrictEqual: (actual, expected) => expect(actual).toStrictEqual(expected),
  },
  runConsumers: () => require("../portable/checks.cjs").results,
});
