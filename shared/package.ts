import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);

export const VERSION: string = require("#package").version;

/** The path of a file that ships in the package, wherever that is installed. */
export function packagePath(...parts: string[]): string {
  return join(dirname(require.resolve("#package")), ...parts);
}
