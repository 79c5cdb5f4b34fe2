import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const ON_MACOS = ["Chromium", "Google Chrome"].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);

/** Starts the browser that `CHROMIUM` names, or one that is installed. None is ever downloaded. */
export function launchChromium(): Promise<Browser> {
  const { CHROMIUM, PATH = "" } = process.env;
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  const executablePath = (CHROMIUM ? [CHROMIUM] : [...onPath, ...ON_MACOS]).find((path) => existsSync(path));
  if (!executablePath) {
    const cause = CHROMIUM ? `CHROMIUM names ${CHROMIUM}, which does not exist` : "There is no Chromium on PATH";
    throw new Error(`${cause}. Install one (Debian: apt install chromium), or set CHROMIUM to a browser's full path.`);
  }
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
