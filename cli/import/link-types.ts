import type { TopologyBuilder } from "./topology.js";

/** More are not offered, since the file's types may be free text. */
const MOST_OFFERED = 8;
const SAFE_IN_A_SHELL = /^[\w.+-]{1,40}$/;

/** Says whether links of a type are wanted, and counts those that are not. With no `wanted`, all are. */
export function linkTypeFilter(
  builder: TopologyBuilder,
  wanted: readonly string[] | undefined,
): (type: unknown) => boolean {
  if (wanted === undefined || wanted.includes("all")) return () => true;
  const others = new Set<string>();
  const reason = `links that are not ${wanted.join(" or ")}`;
  return (value) => {
    const type = (typeof value === "string" && value.trim().toLowerCase()) || "unknown";
    if (wanted.includes(type)) return true;
    if (others.size <= MOST_OFFERED) others.add(type);
    const types = [...wanted, ...others];
    const listed = others.size <= MOST_OFFERED && types.every((name) => SAFE_IN_A_SHELL.test(name));
    builder.drop(reason, { of: "links", flag: `--link-types ${listed ? types.join(",") : "all"}` });
    return false;
  };
}
