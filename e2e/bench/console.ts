// Frame times while the console's map is dragged and zoomed: `npm run bench -- console [SCENARIO]`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Page } from "playwright-core";
import { packagePath } from "../../shared/package.js";
import { generateGrid } from "../../shared/scenario/grid.js";
import { launchChromium } from "../browser/chromium.js";

const FRAMES = 240;

/** Runs in the page: one event on every frame, as a hand would give. Gives the time between frames. */
const GESTURE = `async (kind, frames) => {
  const map = document.querySelector(".frame");
  const { left, top, width, height } = map.getBoundingClientRect();
  const at = (i) => ({
    bubbles: true, cancelable: true, view: window, buttons: 1,
    clientX: left + width * (0.5 + 0.3 * Math.sin(i / 15)), clientY: top + height * (0.5 + 0.2 * Math.sin(i / 23)),
  });
  const gaps = [];
  if (kind === "pan") map.dispatchEvent(new MouseEvent("mousedown", at(0)));
  for (let i = 0, last = await new Promise(requestAnimationFrame); i < frames; i++) {
    if (kind === "pan") map.dispatchEvent(new MouseEvent("mousemove", at(i)));
    if (kind === "zoom") map.dispatchEvent(new WheelEvent("wheel", { ...at(0), deltaY: i % 120 < 60 ? -20 : 20 }));
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  if (kind === "pan") map.dispatchEvent(new MouseEvent("mouseup", at(frames)));
  return gaps;
}`;

/** Of all the browser's processes together. Unlike frame times, it changes little on a busy machine. */
async function cpuMs(page: Page): Promise<number> {
  const session = await page.context().browser()?.newBrowserCDPSession();
  const { processInfo = [] } = (await session?.send("SystemInfo.getProcessInfo")) ?? {};
  return 1000 * processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

async function measure(page: Page, kind: "rest" | "pan" | "zoom"): Promise<Record<string, number>> {
  const before = await cpuMs(page);
  const gaps = Float64Array.from(await page.evaluate<number[]>(`(${GESTURE})("${kind}", ${FRAMES})`)).sort();
  const at = (share: number): number => Number(gaps[Math.ceil(share * FRAMES) - 1].toFixed(1));
  const cpu = Number((((await cpuMs(page)) - before) / FRAMES).toFixed(1));
  return { "median ms": at(0.5), "95% ms": at(0.95), "longest ms": at(1), "CPU ms a frame": cpu };
}

async function measureAt(url: string): Promise<void> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(url);
    await page.locator(".tree path").first().waitFor({ state: "attached", timeout: 120_000 });
    const rows = {
      "at rest": await measure(page, "rest"),
      pan: await measure(page, "pan"),
      zoom: await measure(page, "zoom"),
    };
    for (let step = 0; step < 3; step++) await page.getByRole("button", { name: "Zoom in" }).click();
    console.table({ ...rows, "pan, zoomed in": await measure(page, "pan") });
  } finally {
    await browser.close();
  }
}

export async function run([given]: string[]): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "immucast-bench-"));
  const scenario = given ?? join(folder, "field.json");
  if (!given) {
    writeFileSync(
      scenario,
      JSON.stringify(generateGrid({ size: 32, primaryUsers: 307, range: 300, receivers: 150, seed: 1 })),
    );
  }
  // The agents and the planner are kept quiet, so that the figures are the page's own.
  const quiet = ["--algorithm", "greedy", "--heartbeat", "10", "--offline-after", "120"];
  const args = [
    packagePath("dist", "cli", "main.js"),
    "up",
    scenario,
    "--json",
    "--http-port",
    "0",
    "--log-level",
    "warn",
  ];
  const up = spawn(process.execPath, [...args, ...quiet], { stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(up, "close");
  try {
    for await (const line of createInterface(up.stdout)) return await measureAt(JSON.parse(line).http);
    throw new Error("immucast up ended early; the cause is above.");
  } finally {
    up.kill();
    await ended;
    rmSync(folder, { recursive: true, force: true });
  }
}
