import { dirname, resolve } from "node:path";
import { InputError } from "../errors.js";
import { readDocument } from "../files/document.js";
import { describeIssues, describeUnknownKey } from "../files/issues.js";
import { ProblemList, quoted } from "../files/problems.js";
import { asNumber, isRecord } from "../files/scalars.js";
import { CLIENT } from "./client-settings.js";
import { FORWARDING } from "./forwarding-settings.js";
import { HEALTH } from "./health-settings.js";
import { RADIO } from "./radio-settings.js";
import { flagOf, type Group, type Setting, type ValuesOf, variableOf } from "./setting.js";
import { AGENT, BROKER, CONTROLLER, DAEMON, UP } from "./settings.js";

const CONFIG_VERSION = 1;

/** Every setting, by who uses it. One config file may hold any of them. */
export const GROUPS: Readonly<Record<string, Group>> = {
  Broker: BROKER,
  "Controller and agent": { ...DAEMON, ...HEALTH },
  Controller: CONTROLLER,
  Agent: AGENT,
  Radio: RADIO,
  Forwarding: FORWARDING,
  Up: UP,
  Client: CLIENT,
};

const ALL: Group = Object.assign({}, ...Object.values(GROUPS));

function read(setting: Setting<unknown>, given: unknown, complain: (fault: string) => void): unknown {
  const result = setting.schema.safeParse(given);
  if (result.success) return result.data;
  const hidden = result.error.issues.map(({ message }) => `the value is not valid: ${message}`);
  complain((setting.secret ? hidden : describeIssues(result.error, given)).join("; ").replace(/^\[0\]: /, ""));
  return undefined;
}

async function readConfig(path: string): Promise<Record<string, unknown>> {
  const { value, lineOf } = await readDocument(path);
  const config = value ?? {};
  if (!isRecord(config)) throw new InputError(`${path} must be a map of settings, such as \`httpPort: 8420\`.`);
  const { version = CONFIG_VERSION, ...entries } = config;
  const problems = new ProblemList();
  if (asNumber(version) !== CONFIG_VERSION) {
    problems.add(`version: ${quoted(version)} is not ${CONFIG_VERSION}, the one that this release reads`, ["version"]);
  }
  const values: Record<string, unknown> = {};
  for (const [key, given] of Object.entries(entries)) {
    if (!Object.hasOwn(ALL, key)) problems.add(describeUnknownKey(key, Object.keys(ALL)), [key]);
    else if (given !== null) {
      const found = read(ALL[key], given, (fault) => problems.add(`${key}: ${fault}`, [key]));
      values[key] = ALL[key].path && typeof found === "string" ? resolve(dirname(path), found) : found;
    }
  }
  if (problems.count > 0) throw problems.toError(path, lineOf);
  return values;
}

function fromVariable(setting: Setting<unknown>, text: string | undefined): unknown {
  // Compose files and systemd units often leave a variable empty to mean unset.
  if (!text) return undefined;
  if (!setting.list || !text.startsWith("[")) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Takes each setting from its flag, else its variable, else the config file, else its default. */
export async function loadSettings<G extends Group>(
  group: G,
  flags: Readonly<Record<string, unknown>>,
  env: Readonly<Record<string, string | undefined>> = process.env,
): Promise<ValuesOf<G>> {
  const configPath = typeof flags.config === "string" ? flags.config : env.IMMUCAST_CONFIG;
  const config = configPath ? await readConfig(configPath) : {};
  const problems: string[] = [];
  const values = Object.entries(group).map(([key, setting]) => {
    const source = flags[key] === undefined ? variableOf(key) : flagOf(key);
    const given = flags[key] ?? fromVariable(setting, env[variableOf(key)]);
    if (given === undefined) return [key, config[key] ?? setting.fallback];
    return [key, read(setting, given, (fault) => problems.push(`${source}: ${fault}`))];
  });
  if (problems.length > 0) throw new InputError(problems.join("\n"));
  return Object.fromEntries(values);
}

/** The variables that give another process these values. They keep secrets off its command line. */
export function environmentOf(group: Group, values: Readonly<Record<string, unknown>>): Record<string, string> {
  const entries = Object.keys(group).flatMap((key) => {
    const value = values[key];
    return value === undefined ? [] : [[variableOf(key), Array.isArray(value) ? JSON.stringify(value) : String(value)]];
  });
  return Object.fromEntries(entries);
}
