// Frame times while the console's map is dragged and zoomed: `npm run bench -- console [SCENARIO]`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { CDPSession, Page } from "playwright-core";
import { packagePath } from "../../shared/package.js";
import { generateGrid } from "../../shared/scenario/grid.js";
import { launchChromium } from "../browser/chromium.js";

const FRAMES = 240;

interface Probes {
  readonly page: Page;
  readonly tab: CDPSession;
  readonly browser: CDPSession;
}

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

/**
 * CPU time changes little on a busy machine, unlike frame times. The whole browser's includes the compositing that a
 * GPU would otherwise do.
 */
async function cpuMs({ tab, browser }: Probes): Promise<{ page: number; browser: number }> {
  const { metrics } = await tab.send("Performance.getMetrics");
  const { processInfo } = await browser.send("SystemInfo.getProcessInfo");
  return {
    page: 1000 * (metrics.find(({ name }) => name === "ThreadTime")?.value ?? Number.NaN),
    browser: 1000 * processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0),
  };
}

async function measure(probes: Probes, kind: "rest" | "pan" | "zoom"): Promise<Record<string, number>> {
  const before = await cpuMs(probes);
  const gaps = Float64Array.from(await probes.page.evaluate<number[]>(`(${GESTURE})("${kind}", ${FRAMES})`)).sort();
  const after = await cpuMs(probes);
  const tenths = (ms: number): number => Number(ms.toFixed(1));
  return {
    "median ms": tenths(gaps[FRAMES / 2]),
    "95% ms": tenths(gaps[0.95 * FRAMES]),
    "page CPU ms": tenths((after.page - before.page) / FRAMES),
    "browser CPU ms": tenths((after.browser - before.browser) / FRAMES),
  };
}

async function measureAt(url: string): Promise<void> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(url);
    await page.locator(".tree path").first().waitFor({ state: "attached", timeout: 120_000 });
    const probes = {
      page,
      tab: await page.context().newCDPSession(page),
      browser: await browser.newBrowserCDPSession(),
    };
    await probes.tab.send("Performance.enable");
    // The first frames pay for loading.
    await measure(probes, "rest");
    const rows = {
      "at rest": await measure(probes, "rest"),
      pan: await measure(probes, "pan"),
      zoom: await measure(probes, "zoom"),
    };
    for (let step = 0; step < 3; step++) await page.getByRole("button", { name: "Zoom in" }).click();
    console.table({ ...rows, "pan, zoomed in": await measure(probes, "pan") });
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
  const quiet = ["--algorithm", "greedy", "--heartbeat", "5", "--offline-after", "120"];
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
