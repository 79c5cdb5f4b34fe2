import { statSync } from "node:fs";
import { homedir } from "node:os";
import type { Command, Option } from "commander";
import { loadSettings, SETTINGS } from "../../shared/config/load.js";
import { DAEMON } from "../../shared/config/settings.js";
import { readScenario } from "../../shared/scenario/read.js";
import { clientOf } from "../client/client.js";
import { UNSET } from "../options/limit-flags.js";

type Flags = Record<string, string>;

/** A slow controller must not hold up a key press. */
const ASK_MS = 1500;

/** The API's lists, by the name of the command or the value that takes one of their ids. */
const LISTS: Readonly<Record<string, readonly [path: string, key: string]>> = {
  sessions: ["/sessions", "sessions"],
  session: ["/sessions", "sessions"],
  nodes: ["/nodes", "nodes"],
  node: ["/nodes", "nodes"],
  pus: ["/primary-users", "primaryUsers"],
};

async function runningIds(noun: string, flags: Flags): Promise<string[]> {
  if (!Object.hasOwn(LISTS, noun)) return [];
  const [path, key] = LISTS[noun];
  const client = await clientOf(flags);
  const answer = await client.get<Record<string, { id: string }[]>>(path, AbortSignal.timeout(ASK_MS));
  return answer[key].map(({ id }) => id);
}

async function scenarioIds(flags: Flags): Promise<string[]> {
  const { scenario } = await loadSettings({ scenario: DAEMON.scenario }, flags);
  if (scenario === undefined || !statSync(scenario).isFile()) return [];
  return (await readScenario(scenario)).nodes.map(({ id }) => id);
}

async function valuesOf(option: Option, flags: Flags): Promise<readonly string[]> {
  const key = option.attributeName();
  if (key === "id" || key === "neighbor") return scenarioIds(flags);
  if (option.flags.endsWith(`|${UNSET}>`)) return [UNSET];
  return option.argChoices ?? SETTINGS[key]?.choices ?? runningIds(/<(\w+)/.exec(option.flags)?.[1] ?? "", flags);
}

function optionOf(command: Command, flag: string): Option | undefined {
  const own = command.options.find(({ long, short }) => flag === long || flag === short);
  return own ?? (command.parent ? optionOf(command.parent, flag) : undefined);
}

function splitFlag(word: string): [flag: string, value?: string] {
  const [, flag, value] = /^(--[^=]+)=(.*)$/s.exec(word) ?? [];
  return flag ? [flag, value] : [word];
}

/** What may follow `words`, the arguments typed so far, in place of `current`. None means a file, or anything. */
export async function candidatesFor(program: Command, words: readonly string[], current: string): Promise<string[]> {
  const flags: Flags = {};
  let command = program;
  let position = 0;
  let awaited: Option | undefined;
  let growing: Option | undefined;
  const note = (option: Option, value: string): void => {
    flags[option.attributeName()] = value.replace(/^~(?=\/)/, homedir);
    awaited = undefined;
    growing = option.variadic ? option : undefined;
  };
  for (const word of words) {
    const [flag, value] = splitFlag(word);
    const option = optionOf(command, flag);
    const child = command.commands.find((one) => [one.name(), ...one.aliases()].includes(word));
    if (awaited) note(awaited, word);
    else if (option && value !== undefined) note(option, value);
    else if (option) [awaited, growing] = [option.required ? option : undefined, undefined];
    else if (growing) continue;
    else if (child) command = child;
    else if (word !== "help" || command.commands.length === 0) position++;
  }
  // Reading standard input would take the user's keys.
  if (flags.config === "-") return [];

  const all = async (): Promise<readonly string[]> => {
    if (awaited) return valuesOf(awaited, flags);
    const help = command.createHelp();
    const [flag, value] = splitFlag(current);
    const option = value === undefined ? undefined : optionOf(command, flag);
    if (option) return (await valuesOf(option, flags)).map((one) => `${flag}=${one}`);
    if (current.startsWith("-")) return help.visibleOptions(command).flatMap(({ long }) => long ?? []);
    if (growing) return valuesOf(growing, flags);
    if (command.commands.length > 0) return help.visibleCommands(command).map((one) => one.name());
    const last = command.registeredArguments.at(-1);
    const argument = command.registeredArguments[position] ?? (last?.variadic ? last : undefined);
    if (!argument) return [];
    const noun = /^ids?$/.test(argument.name()) ? command.parent?.name() : argument.name();
    return argument.argChoices ?? runningIds(noun ?? "", flags);
  };
  // A file that is broken or a controller that is away just offers nothing.
  return (await all().catch(() => [])).filter((candidate) => candidate.startsWith(current));
}
