import { fileURLToPath } from "node:url";
import { configDefaults, defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

const FOLDERS = "{packages/*/src,test,examples,bench,integration,scripts}";

/** The tests that start Redis servers, and those that need the packages built. */
const SLOW = [
  `${FOLDERS}/**/*.servers.test.ts`,
  "{packages/*/src,examples}/redis/**/*.test.ts",
  "test/packaging/*.test.ts",
  "bench/*.test.ts",
];

// `pnpm test` passes the mode "quick", and `pnpm test:slow` the mode "slow". With neither, any test can be named.
export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [{ find: /^@corbel\/([^/]+)(\/[^/]+)?$/, replacement: `${packages}/$1/src$2/index.ts` }],
  },
  test: {
    include: mode === "slow" ? SLOW : [`${FOLDERS}/**/*.test.ts`],
    exclude: [...configDefaults.exclude, ...(mode === "quick" ? SLOW : [])],
    setupFiles: ["test/support/setup.ts"],
    execArgv: ["--expose-gc"],
    // The default leaves one core free, which may be half of the machine.
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 60_000,
    typecheck: {
      enabled: mode !== "slow",
      include: ["packages/*/src/**/*.test-d.ts"],
      tsconfig: "test/tsconfig.json",
    },
  },
}));
