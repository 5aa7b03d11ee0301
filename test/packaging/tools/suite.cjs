// A user's tests, for any runner. `comparisons` are its ways to assert deep equality, each of which throws or returns.
const { collections, others, twins } = require("./cases.cjs");

function throws(action) {
  try {
    action();
  } catch {
    return true;
  }
  return false;
}

exports.addTests = ({ test, load, comparisons, runConsumers }) => {
  for (const [comparison, assertEqual] of Object.entries(comparisons)) {
    for (const [name, make] of Object.entries(collections(load))) {
      test(`${comparison} compares the contents of a ${name}`, () => {
        assertEqual(make([1, 2, 3]), make([1, 2, 3]));
        assertEqual({ inside: [make([1])] }, { inside: [make([1])] });
        for (const other of [[1, 2, 4], [1, 2], []]) {
          if (!throws(() => assertEqual(make([1, 2, 3]), make(other)))) throw new Error(`1,2,3 passed for [${other}]`);
        }
      });
    }

    for (const [name, [worn, fresh]] of Object.entries(twins(load))) {
      test(`${comparison} ignores the layout of a ${name}`, () => assertEqual(worn, fresh));
    }
  }

  const [assertEqual] = Object.values(comparisons);

  for (const [name, use] of Object.entries(others(load))) {
    test(`a ${name} works`, async () => assertEqual(await use((made) => made), 7));
  }

  test("a program for each root entry runs", async () => {
    assertEqual(
      Object.entries(await runConsumers()).filter(([, result]) => result !== "ok"),
      [],
    );
  });
};
