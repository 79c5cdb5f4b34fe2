// The reference page of the settings, from the schema that reads them.
import { GROUPS } from "../dist/shared/config/load.js";
import { flagOf, variableOf } from "../dist/shared/config/setting.js";

const INTRODUCTION = `<!-- Written by \`npm run generate\` from shared/config. Edit the settings there. -->

# Settings

This page lists the settings of \`immucast up\`, \`immucast controller\` and \`immucast agent\`, and those with which other commands reach a controller. [Terms](terms.md) defines the words that it uses.

Each setting is taken from the first of these that gives it:

1. a flag: \`--http-port 9000\`
2. an environment variable: \`IMMUCAST_HTTP_PORT=9000\`
3. a key in the file that \`--config\` or \`IMMUCAST_CONFIG\` names: \`httpPort: 9000\`
4. its default

| Kind | Flag | Variable | Config file |
| --- | --- | --- | --- |
| Switch | \`--simulate\` | \`true\` or \`false\`, \`1\` or \`0\` | \`simulate: true\` |
| List | \`--id a --id b\` | One item, or a JSON array: \`["a", "b"]\` | \`id: [a, b]\` |
| Path | From the working folder | From the working folder | From the file's own folder, or \`~/\` |
| Empty text | \`--schedule ""\` | The two characters \`""\`; an empty variable counts as unset | \`schedule: ""\` |

A config file is YAML or JSON, and may start with \`version: 1\`. One file can serve every command: each uses the keys that concern it, and all refuse an unknown key or a bad value. [\`deploy/systemd\`](../deploy/systemd) has examples. SIGHUP makes a controller or an agent [read its file again](operating.md#reloading).

\`up\` and \`controller\` take the scenario as an argument, in place of \`--scenario\`.
`;

function code(text) {
  return `\`${text}\``;
}

function row([key, { about, value, fallback, list, choices }]) {
  const flag = code(value ? `${flagOf(key)} ${value}` : flagOf(key));
  const shown = fallback === undefined || list ? "" : code(fallback === "" ? '""' : fallback);
  const notes = [about, choices && `One of ${choices.map(code).join(", ")}`, list && "A list"].filter(Boolean);
  const meaning = notes.join(". ").replace(/^\p{Ll}/u, (first) => first.toUpperCase());
  const cells = [[flag, code(variableOf(key)), code(key)].join("<br>"), shown, meaning];
  return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
}

export function settingsPage() {
  const heading = "| Flag, variable and key | Default | Meaning |\n| --- | --- | --- |\n";
  const listed = new Set();
  const isNew = ([key]) => !listed.has(key) && listed.add(key);
  const sections = Object.entries(GROUPS).map(
    ([name, group]) => `\n## ${name}\n\n${heading}${Object.entries(group).filter(isNew).map(row).join("")}`,
  );
  return INTRODUCTION + sections.join("");
}
