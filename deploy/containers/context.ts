import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, posix } from "node:path";
import { RunError } from "../../shared/errors.js";
import { packagePath } from "../../shared/package.js";

/** In the package, and so in the context. */
export const DOCKERFILE = "deploy/Dockerfile";
export const OFFLINE_TARGET = "offline";

const OWN_FILES = ["package.json", "LICENSE", "dist", "examples", "proto", DOCKERFILE];
const NEVER_LOADED = /^(\..*|node_modules)$|\.(d\.[cm]?ts|map|tsbuildinfo)$/;

interface Manifest {
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
}

/** Everyone may read the copy, whatever the umask was, since the image's user owns none of it. */
function copy(source: string, target: string): void {
  const stats = statSync(source);
  if (stats.isDirectory()) {
    for (const name of readdirSync(source)) {
      if (!NEVER_LOADED.test(name)) copy(join(source, name), join(target, name));
    }
    return;
  }
  mkdirSync(dirname(target), { recursive: true });
  copyFileSync(source, target);
  chmodSync(target, stats.mode & 0o100 ? 0o755 : 0o644);
}

/** Where Node looks for a package from within `folder`, nearest first. */
function placesFor(name: string, folder: string, paths = { join, dirname }): string[] {
  const parent = paths.dirname(folder);
  const here = basename(folder) === "node_modules" ? [] : [paths.join(folder, "node_modules", name)];
  return parent === folder ? here : [...here, ...placesFor(name, parent, paths)];
}

/**
 * The production dependencies of the package at `root`, as a map from a place in a new tree to the folder that belongs
 * there. They may be installed inside the package, above it, or behind links.
 */
export function dependenciesOf(root: string): Map<string, string> {
  const tree = new Map([[".", realpathSync(root)]]);
  // Breadth first, so whatever a package nests is in place before anything below it looks for a package.
  for (const [place, folder] of tree) {
    const manifest: Manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const { dependencies = {}, optionalDependencies = {}, peerDependencies = {} } = manifest;
    const peers = place === "." ? {} : peerDependencies;
    for (const name of Object.keys({ ...dependencies, ...optionalDependencies, ...peers })) {
      const found = placesFor(name, folder).find((path) => existsSync(join(path, "package.json")));
      if (!found) {
        if (name in optionalDependencies || !(name in dependencies)) continue;
        throw new RunError(`${name}, which ${folder} needs, is not installed. Install immucast again.`);
      }
      const places = placesFor(name, place, posix);
      const seen = places.map((path) => tree.get(path)).find(Boolean);
      const source = realpathSync(found);
      if (seen !== source) tree.set(seen ? places[0] : `node_modules/${name}`, source);
    }
  }
  tree.delete(".");
  return tree;
}

/** Fills `folder` with this very package and its production dependencies. Nothing is downloaded. */
export function writeContext(folder: string): void {
  for (const path of OWN_FILES) copy(packagePath(path), join(folder, path));
  rmSync(join(folder, "dist", "e2e"), { recursive: true, force: true });
  for (const [place, source] of dependenciesOf(packagePath())) copy(source, join(folder, place));
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (entry.isDirectory()) chmodSync(join(entry.parentPath, entry.name), 0o755);
  }
}

/** Hands a temporary context to `build`. */
export async function withContext<T>(build: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "immucast-image-"));
  try {
    writeContext(folder);
    return await build(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
