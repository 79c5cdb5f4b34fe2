import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { isRepaired } from "../../../shared/api/repair.js";
import type { LinkView } from "../../../shared/api/views.js";
import { counted } from "../../../shared/text/printable.js";
import { channelsText, durationText, hitText, linkKey, newTreeText, shortened, timeText } from "../format.js";
import { type Detour, type Impact, linksOfSession, NO_DETOUR } from "../impact.js";
import type { Connection } from "../live/connection.js";
import { nameOf } from "../nodes/names.js";
import { isSwitchable, isSwitchedOn, type RankedPrimaryUser } from "../primary-users.js";
import type { Selectable, TreeChange, UiContext } from "../ui-context.js";

/** As long as the animations in map.css. */
const REPLAY_MS = 3500;

/** What the map highlights: the links and receivers that a failure would take, or a change to the tree. */
export interface Spotlight {
  readonly kind: "what-if" | "change" | "replay";
  /** Starts the animation anew when it changes. */
  readonly key: string;
  readonly primaryUsers: readonly RankedPrimaryUser[];
  /** Broken by the cause. */
  readonly lost: readonly LinkView[];
  /** Unbroken, but no longer needed. */
  readonly dropped: readonly LinkView[];
  readonly gained: readonly LinkView[];
  readonly cutOff: readonly string[];
  readonly detour: Detour;
  readonly caption: string;
  readonly hint?: string;
}

/** The change that is playing out on the map. A repair is not interrupted by the improvement that follows it. */
export function useReplay(connection: Connection, session: string | undefined): TreeChange | undefined {
  const [replay, setReplay] = useState<TreeChange>();
  useLayoutEffect(
    () =>
      connection.listen((entry) => {
        if ((entry.kind !== "repair" && entry.kind !== "improvement") || entry.session !== session) return;
        setReplay((last) => (last?.kind === "repair" && entry.kind !== "repair" ? last : entry));
      }),
    [connection, session],
  );
  useEffect(() => {
    const timer = setTimeout(() => setReplay(undefined), REPLAY_MS);
    return () => clearTimeout(timer);
  }, [replay]);
  return replay?.session === session ? replay : undefined;
}

function whatIf(key: string, impact: Impact, { stream }: UiContext): Omit<Spotlight, "caption"> {
  const { links: lost, receivers: cutOff } = impact;
  return {
    kind: "what-if",
    key,
    primaryUsers: [],
    lost,
    dropped: [],
    gained: [],
    cutOff,
    detour: stream.detourOf(impact),
  };
}

function effectText({ lost, cutOff, detour: { kept } }: Omit<Spotlight, "caption">): string {
  const receivers = cutOff.length > 0 ? counted(cutOff.length, "receiver") : "no receiver";
  const saved = kept.length > 0 ? `: backup links keep ${kept.length}${cutOff.length > 0 ? " more" : ""}` : "";
  return `take ${counted(lost.length, "link")} and cut off ${receivers}${saved}`;
}

function nodeWhatIf(id: string, ui: UiContext): Spotlight | undefined {
  const impact = ui.stream.nodeImpact(id);
  const lit = impact && whatIf(`node ${id}`, impact, ui);
  return (
    lit && { ...lit, caption: `The loss of ${shortened(nameOf(ui.network.nodes, id), 28)} would ${effectText(lit)}` }
  );
}

function primaryUserWhatIf(primaryUser: RankedPrimaryUser, ui: UiContext): Spotlight {
  const { session, together, network } = ui;
  const { id, spec, active, impact, covered } = primaryUser;
  const lit = whatIf(`primary user ${id}`, impact, ui);
  const missed = together ? "every session" : session?.protect ? "this session" : "this tree";
  const effect = impact.links.length > 0 ? effectText(lit) : `miss ${missed}`;
  const where = `${channelsText(spec.channels)} at ${counted(covered.length, "node")}`;
  let caption = `${shortened(id, 28)} on ${channelsText(spec.channels)} would ${effect}`;
  if (active || network.sessions.size === 0)
    caption = `${shortened(id, 28)} ${active ? "is active on" : "would take"} ${where}`;
  if (active && primaryUser.origin === "radar")
    caption = `${shortened(id, 28)} has closed ${channelsText(spec.channels)}`;
  const hint = isSwitchable(primaryUser, network.status.simulation)
    ? `Click to switch it ${isSwitchedOn(primaryUser) ? "off" : "on"}`
    : undefined;
  return { ...lit, primaryUsers: [primaryUser], caption, hint };
}

function change(
  entry: TreeChange,
  kind: "change" | "replay",
  { session, primaryUsers, network }: UiContext,
): Spotlight {
  const isRepair = entry.kind === "repair";
  const currentLinks = new Set(linksOfSession(session).map(linkKey));
  const causes = isRepair ? entry.causes : [];
  const culprits = primaryUsers.filter(({ id }) =>
    causes.some((cause) => cause.kind === "primary-user" && cause.id === id),
  );
  const isBroken = ({ from, to, channel }: LinkView): boolean =>
    causes.some(({ kind, id }) => kind !== "primary-user" && (id === from || id === to)) ||
    culprits.some(
      ({ spec, covered }) => spec.channels.includes(channel) && (covered.includes(from) || covered.includes(to)),
    );
  // A replay is drawn over a tree that may have changed again since.
  const removed = entry.removed.filter((link) => kind === "change" || !currentLinks.has(linkKey(link)));
  const links = `+${entry.added.length} −${entry.removed.length} links`;
  const summary = isRepair
    ? `${hitText(entry, network.nodes)} · ${links} · ${isRepaired(entry) ? "repaired" : "replanned"} in ${durationText(entry.ms)}`
    : `${newTreeText(entry, session?.protect !== undefined)} · ${links}`;
  return {
    kind,
    key: String(entry.seq),
    primaryUsers: kind === "change" ? culprits : [],
    lost: removed.filter(isBroken),
    dropped: removed.filter((link) => !isBroken(link)),
    gained: kind === "change" ? entry.added : entry.added.filter((link) => currentLinks.has(linkKey(link))),
    cutOff: isRepair ? entry.cutOff : [],
    detour: isRepair && entry.kept ? { kept: entry.kept, links: [] } : NO_DETOUR,
    caption: kind === "change" ? `${timeText(entry.time)} · ${summary}` : summary,
  };
}

/**
 * Highlights the hovered item, else the selected one, else the replay. A primary user that has just been switched on
 * gives way to the replay of its repair.
 */
export function spotlightOf(
  ui: UiContext,
  pointed: Selectable | undefined,
  replay: TreeChange | undefined,
): Spotlight | undefined {
  const of = (item: Selectable | undefined): Spotlight | undefined => {
    if (item?.kind === "change") {
      return item.entry.session === ui.session?.id ? change(item.entry, "change", ui) : undefined;
    }
    if (item?.kind === "node") return ui.form ? undefined : nodeWhatIf(item.id, ui);
    const primaryUser = item?.kind === "primary-user" && ui.primaryUsers.find(({ id }) => id === item.id);
    return primaryUser && !(primaryUser.active && replay) ? primaryUserWhatIf(primaryUser, ui) : undefined;
  };
  return of(pointed) ?? of(ui.form ? undefined : ui.selected) ?? (replay && change(replay, "replay", ui));
}
