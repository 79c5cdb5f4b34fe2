import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { packagePath } from "../../shared/package.js";
import { servesAll, startWatched, surviveUsers } from "../fixtures/radios.fixture.js";

const shared = (path) => packagePath("..", "shared", path);

test("sessions3-0 goes through six primary users with valid plans, and no agent is ever on a third channel", async () => {
  const file = shared("scenarios/limits/sessions3-0.json");
  const up = await startWatched([file, "--processes", 2]);
  const accepted = (sessions, active) => {
    const args = [shared("tools/check-plan.mjs"), file, "--active", active.join()];
    const checked = spawnSync(process.execPath, args, { input: JSON.stringify({ sessions }), encoding: "utf8" });
    expect(checked.status, checked.stdout + checked.stderr).toBe(0);
  };
  await up.api.settled(servesAll);
  await surviveUsers(up.api, 6, accepted);
  await up.api.settled((sessions) => servesAll(sessions) && accepted(sessions, []));
  await up.expectRadios(2);
});
