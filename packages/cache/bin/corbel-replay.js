#!/usr/bin/env node
// A package manager links a command when it installs, which in this workspace is before anything is built.
await import("../dist/corbel-replay.js");
