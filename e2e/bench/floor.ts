import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { LocalBroker } from "../../deploy/broker.js";
import { connect } from "../../shared/transport/nats.js";

/** The messages of one repair, besides the air, which goes to every agent. Each assignment is acknowledged. */
export interface Traffic {
  readonly reports: number;
  readonly assignments: number;
}

/** As in a live run, no round starts while the processors are still busy with the one before. */
const REST_MS = 20;

/** Replays each repair's messages on a real broker, with a connection for each agent and no work between them. */
export async function floorOf(rounds: readonly Traffic[], agents: number, processes: number): Promise<number[]> {
  const broker = new LocalBroker();
  await broker.start();
  const edge = (i: number): string => String(Math.floor((i * agents) / processes));
  const children = Array.from({ length: processes }, (_, i) =>
    fork(new URL("./floor-agents.js", import.meta.url), [broker.url, edge(i), edge(i + 1), String(agents)], {
      execArgv: [],
    }),
  );
  try {
    await Promise.all(children.map((child) => once(child, "message")));
    const connection = await connect({ servers: broker.url, noAsyncTraces: true });
    let onMessage = (): void => undefined;
    connection.subscribe("up.>", { callback: () => onMessage() });
    const times: number[] = [];
    for (const { reports, assignments } of rounds) {
      await delay(REST_MS);
      const start = performance.now();
      await new Promise<void>((done) => {
        let heard = 0;
        onMessage = () => {
          if (++heard === reports + assignments) done();
          if (heard !== reports) return;
          for (let i = 0; i < assignments; i++) {
            connection.publish(`down.${Math.floor((i * agents) / assignments)}`, new Uint8Array(100));
          }
        };
        connection.publish("air", Uint8Array.of(reports & 0xff, reports >> 8, ...new Uint8Array(38)));
      });
      times.push(performance.now() - start);
    }
    await connection.close();
    return times;
  } finally {
    for (const child of children) child.kill();
    await broker.stop();
  }
}
