import { defineConfig } from "vitest/config";

const OWN_SUITES = ["shared", "containers", "browser", "system"];

function project(name: string, include: string[], exclude: string[], timeout: number) {
  return {
    test: {
      name,
      include,
      exclude: ["node_modules/**", "dist/**", ...exclude],
      // Real processes race on a busy machine. A test that needed its second try is marked so in the output.
      retry: process.env.CI && name !== "unit" ? 1 : 0,
      testTimeout: timeout,
      hookTimeout: timeout,
      expect: { poll: { timeout: timeout / 3, interval: 25 } },
    },
  };
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project("unit", ["**/*.test.ts"], ["e2e/**"], 90_000),
      project(
        "e2e",
        ["e2e/**/*.test.ts"],
        OWN_SUITES.map((suite) => `e2e/${suite}/**`),
        120_000,
      ),
      ...OWN_SUITES.map((suite) => project(suite, [`e2e/${suite}/**/*.test.ts`], [], 360_000)),
    ],
  },
});
