import { deepStrictEqual } from "node:assert";
import { test } from "node:test";
import { load, runConsumers } from "./imported.mjs";
import { addTests } from "./suite.cjs";

addTests({ test, load, comparisons: { deepStrictEqual }, runConsumers });
