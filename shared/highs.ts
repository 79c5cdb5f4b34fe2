// Loads HiGHS so that a run can be stopped at once. HiGHS calls its interrupt callback only between the linear programs
// of an integer program, which can be seconds apart, but it reads the clock at every simplex iteration. So its
// WebAssembly gets a clock that asks whether to stop, and then leaps past the run's time limit.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import type { Highs } from "highs";

/** The `time_limit` that a run needs for `interruptibly` to end it. */
export const TIME_LIMIT_SECONDS = 1e8;
const LEAP_NANOSECONDS = BigInt(2 * TIME_LIMIT_SECONDS) * 1_000_000_000n;

type Imports = Record<string, Record<string, (...args: unknown[]) => unknown>>;
interface Instance {
  readonly exports: Record<string, { readonly buffer?: ArrayBuffer }>;
}
/** Node has it, but only the browser's types declare it. */
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  Instance: new (module: object, imports: Imports) => Instance;
};

let isOver: (() => boolean) | undefined;
let loading: Promise<Highs> | undefined;

/** The imports' keys are minified, so WASI's clock is found by its function's name. It writes to its third argument. */
function instantiate(module: object, imports: Imports): Instance {
  let memory: Instance["exports"][string] | undefined;
  for (const functions of new Set(Object.values(imports))) {
    for (const [key, read] of Object.entries(functions)) {
      if (read.name !== "_clock_time_get") continue;
      functions[key] = (clock, precision, address) => {
        const error = read(clock, precision, address);
        if (isOver?.() && memory?.buffer) new BigInt64Array(memory.buffer, Number(address), 1)[0] += LEAP_NANOSECONDS;
        return error;
      };
    }
  }
  const instance = new WebAssembly.Instance(module, imports);
  memory = Object.values(instance.exports).find((value) => value.buffer);
  return instance;
}

async function load(): Promise<Highs> {
  // The package's types describe its CommonJS build, in which the loader lies one level deeper.
  const loader = (await import("highs")).default as unknown as (options: object) => Promise<Highs>;
  const module = await WebAssembly.compile(await readFile(createRequire(import.meta.url).resolve("highs/runtime")));
  return loader({
    instantiateWasm: (imports: Imports, done: (instance: Instance) => void) => done(instantiate(module, imports)),
  });
}

export function loadHighs(): Promise<Highs> {
  loading ??= load();
  return loading;
}

/** While `run` lasts, `shouldStop` is asked whenever HiGHS reads the clock. Once true, it must stay true. */
export function interruptibly<T>(shouldStop: () => boolean, run: () => T): T {
  isOver = shouldStop;
  try {
    return run();
  } finally {
    isOver = undefined;
  }
}
