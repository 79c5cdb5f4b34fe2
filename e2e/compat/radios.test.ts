import { expect, test } from "vitest";
import { saved, startAgents, startBroker, startController } from "../fixtures/processes.fixture.js";
import { EARLIER } from "./builds.fixture.js";

/** The short way from `a` to `d` needs two radios at `b`, and the long way needs one at each node. */
const SQUARE = {
  version: 1,
  channels: [1, 2],
  nodes: ["a", "b", "d", "x", "y"].map((id) => ({ id })),
  links: ["ab1", "bd2", "ax1", "xy1", "yd1"].map(([from, to, channel]) => ({ from, to, channels: [Number(channel)] })),
  sessions: [{ id: "main", source: "a", receivers: ["d"] }],
};

test.each(EARLIER)("the controller of release $name is refused a radio too many, and plans around it", async (old) => {
  const { url } = await startBroker();
  const { api } = await startController(url, [saved(SQUARE), "--algorithm", "shortest", "--back-off", 300], old.env);
  // The long way comes only once the short one has been tried.
  const limited = saved({ ...SQUARE, radios: 1 });
  startAgents(url, limited, ["a", "b", "d"]);
  const refusal = async () => (await api.get("/nodes/b")).lastRefusal;
  await expect.poll(refusal).toMatchObject({ cause: "radio", reason: expect.stringContaining("the node has 1 radio") });
  startAgents(url, limited, ["x", "y"]);
  await api.settled(([main]) => main.state === "converged" && main.links.length === 3);
});
