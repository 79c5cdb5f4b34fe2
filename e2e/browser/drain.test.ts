import { expect, test } from "vitest";
import { saved, startAgents, startBroker, startController, startUp } from "../fixtures/processes.fixture.js";
import { button, dataOf, expectAccessible, linksShown, region, showsTree, useBrowser } from "./console.fixture.js";

const open = useBrowser();

/** From `s` to `r` through either of two relays. */
const DIAMOND = {
  version: 1,
  channels: [1],
  linkRange: 150,
  nodes: Object.entries({ s: [0, 0], north: [100, 100], south: [100, -100], r: [200, 0] }).map(([id, [x, y]]) => ({
    id,
    x,
    y,
  })),
  sessions: [{ id: "main", source: "s", receivers: ["r"] }],
};

test("a relay is drained, the last one says why it is not, and a session is replanned, all with a token", async () => {
  const { api, http } = await startUp([saved(DIAMOND), "--processes", 1, "--offline-after", 60], {
    IMMUCAST_API_TOKEN: "s3cret",
  });
  const [{ links }] = await api.settled(([{ state }]) => state === "converged");
  const first = links.find(({ to }) => to === "r").from;
  const second = first === "north" ? "south" : "north";
  const page = await open(http, { tolerated: /status of 401/ });
  await page.getByLabel("API token").fill("s3cret");
  await page.keyboard.press("Enter");
  await showsTree(page, api);

  await page.getByLabel("Find a node").fill(first);
  await page.keyboard.press("Enter");
  const card = region(page, `Node ${first}`);
  await button(card, `Drain ${first}`).click();
  await card.locator(".state.drained").waitFor();
  await expect.poll(() => linksShown(page)).toEqual([`s > ${second} @ 1`, `${second} > r @ 1`].sort());
  expect(await dataOf(page, "[data-drain]")).toEqual([{ drain: first }]);
  await page.locator(".map").getByText(`${first} · drained`).waitFor();
  await expectAccessible(page);

  await page.getByRole("link", { name: "1 drained" }).click();
  const row = (id) => region(page, "Nodes").locator(`[data-node=${id}]`);
  await button(row(second), `Drain ${second}`).click();
  await row(second).getByText(`${second} is the only way to r in main`).waitFor();
  await page.getByRole("link", { name: "1 draining, 1 drained" }).waitFor();
  expect((await api.get("/sessions/main")).unreachable).toEqual([]);
  await expectAccessible(page);

  await button(row(first), `Undrain ${first}`).click();
  await row(second).locator(".state.drained").waitFor();
  await row(first).getByText("Relays main").waitFor();
  expect(await page.locator(".obstacles").count()).toBe(0);

  await button(page, "Replan").click();
  await region(page, "Sessions").getByText("No better plan was found.").waitFor();
});

test("a node that is gone is forgotten, a missing one has no Forget, and a refusal is shown", async () => {
  const { url } = await startBroker();
  const { api, http } = await startController(url, ["--heartbeat", 0.25, "--offline-after", 4]);
  await api.serving();
  const agent = startAgents(url, saved(DIAMOND), ["north"], ["--heartbeat", 0.25]);
  await api.put("/sessions/main", { source: "studio", receivers: ["roof"] });
  const page = await open(`${http}/#view=nodes`, { tolerated: /status of (404|409)/ });
  await button(page, "Drain north").waitFor();
  expect(await button(page, "Forget node north").count()).toBe(0);
  await agent.stop("SIGKILL");

  await button(page, "Forget node north").click();
  await expectAccessible(page);
  await button(page, "Forget").click();
  await expect.poll(() => dataOf(page, ".node-table tbody")).toEqual([{ node: "roof" }, { node: "studio" }]);
  expect((await api.nodes()).map(({ id }) => id).sort()).toEqual(["roof", "studio"]);
  expect(await page.getByRole("button", { name: /^Forget/ }).count()).toBe(0);

  // Only its drain names this one, so Undrain takes it off the list.
  await api.put("/nodes/roof", { drain: true });
  await api.put("/sessions/main", { source: "studio", receivers: ["barn"] });
  await button(page, "Undrain roof").waitFor();
  expect(await button(page, "Forget node roof").count()).toBe(0);
  await button(page, "Undrain roof").click();
  await expect.poll(() => dataOf(page, ".node-table tbody")).toEqual([{ node: "barn" }, { node: "studio" }]);

  // The agent comes back while the request to forget its node is on its way.
  const south = startAgents(url, saved(DIAMOND), ["south"], ["--heartbeat", 0.25]);
  await button(page, "Drain south").waitFor();
  await south.stop();
  await page.route("**/nodes/south", async (route) => {
    startAgents(url, saved(DIAMOND), ["south"], ["--heartbeat", 0.25]);
    await button(page, "Drain south").waitFor();
    await route.continue();
  });
  await button(page, "Forget node south").click();
  await button(page, "Forget").click();
  await page.getByRole("alert").getByText('"south" is online').waitFor();
});
