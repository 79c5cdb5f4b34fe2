// The manual's links lead somewhere, the README leads to every page, and the commands that it shows exist.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../shared/package.js";
import { anchorsOf, relativeLinksOf, shellCommandsOf } from "../fixtures/markdown.fixture.js";

const markdownIn = (folder) => readdirSync(packagePath(folder)).filter((name) => name.endsWith(".md"));
const DOCS = markdownIn("docs").map((name) => `docs/${name}`);
const PAGES = [...markdownIn("."), ...DOCS];
const read = (path) => readFileSync(packagePath(path), "utf8");

// The program finds its commands among the built files, and Node loads those faster than vitest does.
const program = await createRequire(import.meta.url)(packagePath("dist", "cli", "program.js")).createProgram();

/** A link's file, from the root of the checkout, and its anchor. */
function destinationOf(page, target) {
  const [file, anchor] = target.split("#").map(decodeURIComponent);
  return { path: file === "" ? page : posix.join(posix.dirname(page), file), anchor };
}

function linkFaults(page, text) {
  return relativeLinksOf(text).flatMap(({ target, line }) => {
    const { path, anchor } = destinationOf(page, target);
    if (path.startsWith("..")) return `${page}:${line}: ${target} leaves the checkout`;
    if (path !== page && !existsSync(packagePath(path))) return `${page}:${line}: there is no ${path}`;
    if (!anchor || !path.endsWith(".md") || anchorsOf(path === page ? text : read(path)).includes(anchor)) return [];
    return `${page}:${line}: ${path} has no heading #${anchor}`;
  });
}

/** What may stand before a program's name: a variable, a word of the shell, or a program that runs another. */
const PREFIX = /^(\w+=\S*|do|then|exec|time|env|npx|sudo( -u \S+| -E)*|ip netns exec \S+) /;

/** The arguments, if these words run immucast. */
function argumentsOf(words) {
  let line = `${words.map((word) => word.replaceAll(" ", "_")).join(" ")} `;
  while (PREFIX.test(line)) line = line.replace(PREFIX, "");
  return /^(?:immucast|node \S*dist\/cli\/main\.js) (.*)/.exec(line)?.[1].split(" ").slice(0, -1);
}

/** Follows the arguments down the program's commands. Values are not judged, since a page may show a placeholder. */
function usageFault(args) {
  let command = program;
  let name = "immucast";
  for (let i = 0; i < args.length && args[i] !== "--"; i++) {
    if (/^-\D/.test(args[i])) {
      const [flag, joined] = args[i].split("=");
      const options = [...command.options, ...command.createHelp().visibleOptions(command)];
      const option = options.find(({ long, short }) => flag === long || flag === short);
      if (!option) return `\`${name}\` has no flag ${flag}`;
      if (option.required && joined === undefined) i++;
    } else if (command.commands.length > 0 && args[i] !== "help") {
      const inner = command.commands.find((one) => [one.name(), ...one.aliases()].includes(args[i]));
      if (!inner) return `\`${name}\` has no command ${args[i]}`;
      command = inner;
      name += ` ${args[i]}`;
    }
  }
  return undefined;
}

function commandFaults(page, text) {
  return shellCommandsOf(text).flatMap(({ words, line }) => {
    const fault = usageFault(argumentsOf(words) ?? []);
    return fault ? `${page}:${line}: ${fault}` : [];
  });
}

test("every relative link leads to a file, and to a heading if it names one", () => {
  expect(PAGES.flatMap((page) => linkFaults(page, read(page)))).toEqual([]);
});

test("the README links to every page", () => {
  const linked = relativeLinksOf(read("README.md")).map(({ target }) => destinationOf("README.md", target).path);
  expect(DOCS.filter((page) => !linked.includes(page))).toEqual([]);
});

test("every immucast command in a shell block exists, and has the flags that it is given", () => {
  expect(PAGES.flatMap((page) => commandFaults(page, read(page)))).toEqual([]);
});

describe("the checks themselves", () => {
  test("anchors follow GitHub's rules", () => {
    const page = "# `up`, and Wi-Fi's 2.4 GHz\n## A — b_c\n```sh\n# A comment\n```\n## Küche\n### [Küche](x.md) ##";
    expect(anchorsOf(page)).toEqual(["up-and-wi-fis-24-ghz", "a--b_c", "küche", "küche-1"]);
  });

  test("a broken link is named with its line, and code and other sites are passed over", () => {
    const page = [
      "# Here",
      "[a](#here) [b](settings.md#settings) [c](../deploy) [d](https://example.org/x) `[e](code.md)`",
      "[`f`](#there) ![g](none.png 'A title') [h](settings.md#none) [i](../../outside.md)",
      "[j]: none.md",
    ];
    expect(linkFaults("docs/new.md", page.join("\n"))).toEqual([
      "docs/new.md:3: docs/new.md has no heading #there",
      "docs/new.md:3: there is no docs/none.png",
      "docs/new.md:3: docs/settings.md has no heading #none",
      "docs/new.md:3: ../../outside.md leaves the checkout",
      "docs/new.md:4: there is no docs/none.md",
    ]);
  });

  test.each([
    ["immucast plna grid.yaml", "`immucast` has no command plna"],
    ["immucast sessions --url URL wiat main", "`immucast sessions` has no command wiat"],
    ["node dist/cli/main.js plan grid.yaml --svgg=a.svg", "`immucast plan` has no flag --svgg"],
    ["immucast sessions wait main \\\n  --rate 5", "`immucast sessions wait` has no flag --rate"],
    ["cat a | A='b c' sudo -u radio immucast plan - 2>&1 -Z &", "`immucast plan` has no flag -Z"],
    ["source <(immucast completion bash --all)", "`immucast completion` has no flag --all"],
    ["immucast agent --command 'scan --fast | tee' --floor -90 --id -V # --none", undefined],
    ["immucast status --json | jq -r .epoch && docker build -t immucast . && immucast --help", undefined],
  ])("%s", (line, fault) => {
    expect(commandFaults("a.md", `\`\`\`sh\n${line}\n\`\`\``)).toEqual(fault ? [`a.md:2: ${fault}`] : []);
  });
});
