// The process of one contender of one row. It works only in the turns that its parent gives it.
import { once } from "node:events";

const [suiteUrl, rowName, contender] = process.argv.slice(2);

const giveUp = () => process.exit(1);

async function nextTurn() {
  process.once("disconnect", giveUp);
  process.send({});
  await once(process, "message");
  process.off("disconnect", giveUp);
}

// measure.ts is compiled into each suite, and finds the function here.
if (process.send) globalThis[Symbol.for("corbel.bench.nextTurn")] = nextTurn;
const { suite } = await import(suiteUrl);
if (process.send) await nextTurn();
const measurement = await suite.rows.find((row) => row.name === rowName).contenders[contender]();
if (process.send) process.send({ measurement }, () => process.exit());
else console.log(measurement);
