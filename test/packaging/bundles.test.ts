// What a user's bundler makes of the built packages.
import { describe, expect, test } from "vitest";
import { bundleOf, bundleOfNothing, classesOf } from "../../scripts/reports/size.js";
import { publicEntries } from "./support/consumer.js";

/** Room for an error's own class and its base class. */
const LARGEST_ERROR = 1000;

describe.for(publicEntries)("$specifier", (entry) => {
  // If no statement stays for its own sake, then each export brings only what it refers to.
  test("leaves nothing in a bundle that uses none of it", async () => {
    expect(await bundleOfNothing(entry)).toBe("");
  });

  test("has exports that each load alone, under their own names", async () => {
    const whole = await import(entry.module);
    for (const name of Object.keys(whole)) {
      const bundle = await bundleOf(entry, `{ ${name} }`);
      const alone = await import(`data:text/javascript;base64,${Buffer.from(bundle).toString("base64")}`);
      expect(typeof alone[name], name).toBe(typeof whole[name]);
      if (whole[name].prototype instanceof Error) expect(bundle.length, name).toBeLessThan(LARGEST_ERROR);
    }
    for (const [name, type] of await classesOf(entry)) expect(type.name).toBe(name);
  });
});
