import { InputError } from "../../shared/errors.js";
import { quoted } from "../../shared/files/problems.js";
import type { Scenario } from "../../shared/scenario/scenario.js";

/** The agents that share one container. */
export interface AgentGroup {
  /** Distinct from the others, and fit for a service and a host. */
  readonly name: string;
  readonly ids: readonly string[];
  /** The arguments of `immucast` that run them. */
  readonly command: readonly string[];
}

/** A Linux bridge has 1,023 ports for containers, and the broker and the controller take two. */
export const MAX_CONTAINERS = 1000;
const SLUG_LENGTH = 40;

function slugOf(id: string): string {
  const words = id.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().slice(0, SLUG_LENGTH);
  return ["agent", ...(words.match(/[a-z0-9]+/g) ?? [])].join("-");
}

function commandOf(ids: readonly string[]): string[] {
  const unfit = ids.find((id) => id.includes("\0"));
  if (unfit) throw new InputError(`the id ${quoted(unfit)} holds a NUL, which no command line can. Rename the node.`);
  return ["agent", ...ids.map((id) => `--id=${id}`)];
}

/** Shares the nodes evenly among at most `containers` groups; by default each has its own. */
export function groupsOf({ nodes }: Scenario, containers: number = nodes.length): AgentGroup[] {
  const ids = nodes.map((node) => node.id);
  const count = Math.min(containers, ids.length);
  if (count > MAX_CONTAINERS) {
    const limit = `a Docker network holds about ${MAX_CONTAINERS} containers, not ${count}`;
    throw new InputError(`${limit}. Let agents share them, as with --containers 8.`);
  }
  if (count === 1 && ids.length > 1) return [{ name: "agents", ids, command: ["agent", "--all"] }];
  const edge = (i: number): number => Math.floor((i * ids.length) / count);
  const taken = new Set<string>();
  return Array.from({ length: count }, (_, i) => {
    const members = ids.slice(edge(i), edge(i + 1));
    const wanted = count === ids.length ? slugOf(members[0]) : `agents-${i + 1}`;
    let name = wanted;
    for (let copy = 2; taken.has(name); copy++) name = `${wanted}-${copy}`;
    taken.add(name);
    return { name, ids: members, command: commandOf(members) };
  });
}
