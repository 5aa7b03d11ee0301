import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";

// The tests that download from the npm registry. They stay out of `pnpm test` and `pnpm test:slow`, which work offline.
export default defineConfig((environment) => ({
  resolve: base(environment).resolve,
  test: {
    include: ["test/packaging/*.online.ts"],
    reporters: ["verbose"],
    maxWorkers: "100%",
    testTimeout: 300_000,
    hookTimeout: 900_000,
  },
}));
