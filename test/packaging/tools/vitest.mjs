import { load, runConsumers } from "./imported.mjs";
import { addTests } from "./suite.cjs";

addTests({
  test,
  load,
  comparisons: {
    toEqual: (actual, expected) => expect(actual).toEqual(expected),
    toStrictEqual: (actual, expected) => expect(actual).toStrictEqual(expected),
  },
  runConsumers,
});
