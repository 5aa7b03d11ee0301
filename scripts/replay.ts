// `pnpm replay`: the command from its source. pnpm runs scripts in the repository's root, and says where the user was.
process.chdir(process.env.INIT_CWD ?? ".");
await import("../packages/cache/src/replay/main.js");

export {};
