import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let a proxy serve the console under a path of its own.
  base: "./",
  build: {
    outDir: "../../dist/console",
    emptyOutDir: true,
    modulePreload: false,
    license: { fileName: "licenses.txt" },
  },
});
