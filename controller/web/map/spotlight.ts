import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { LinkView } from "../../../shared/api/views.js";
import { counted } from "../../../shared/text/printable.js";
import { causesText, channelsText, durationText, linkKey, newTreeText, shortened, timeText } from "../format.js";
import type { Connection } from "../live/connection.js";
import { isSwitchable, isSwitchedOn, type RankedPrimaryUser } from "../primary-users.js";
import type { Selectable, TreeChange, UiContext } from "../ui-context.js";

/** As long as the animations in map.css. */
const REPLAY_MS = 3500;

/** What the map highlights: the links and receivers that a primary user would take, or a change to the tree. */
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

function whatIf(primaryUser: RankedPrimaryUser, { session, network }: UiContext): Spotlight {
  const { id, spec, active, impact, covered } = primaryUser;
  const taken = `take ${counted(impact.links.length, "link")} and cut off ${counted(impact.receivers.length, "receiver")}`;
  const where = `${channelsText(spec.channels)} at ${counted(covered.length, "node")}`;
  let caption = `${shortened(id, 28)} on ${channelsText(spec.channels)} would ${impact.links.length > 0 ? taken : "miss this tree"}`;
  if (active || !session) caption = `${shortened(id, 28)} ${active ? "is active on" : "would take"} ${where}`;
  const hint = isSwitchable(primaryUser, network.status.simulation)
    ? `Click to switch it ${isSwitchedOn(primaryUser) ? "off" : "on"}`
    : undefined;
  const lost = impact.links;
  return {
    kind: "what-if",
    key: id,
    primaryUsers: [primaryUser],
    lost,
    dropped: [],
    gained: [],
    cutOff: impact.receivers,
    caption,
    hint,
  };
}

function change(entry: TreeChange, kind: "change" | "replay", { session, primaryUsers }: UiContext): Spotlight {
  const isRepair = entry.kind === "repair";
  const currentLinks = new Set(session?.links.map(linkKey));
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
    ? `${causesText(entry.causes)} cut off ${counted(entry.cutOff.length, "receiver")} · ${links} · repaired in ${durationText(entry.ms)}`
    : `${newTreeText(entry)} · ${links}`;
  return {
    kind,
    key: String(entry.seq),
    primaryUsers: kind === "change" ? culprits : [],
    lost: removed.filter(isBroken),
    dropped: removed.filter((link) => !isBroken(link)),
    gained: kind === "change" ? entry.added : entry.added.filter((link) => currentLinks.has(linkKey(link))),
    cutOff: isRepair ? entry.cutOff : [],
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
    const primaryUser = item?.kind === "primary-user" && ui.primaryUsers.find(({ id }) => id === item.id);
    return primaryUser && !(primaryUser.active && replay) ? whatIf(primaryUser, ui) : undefined;
  };
  return of(pointed) ?? of(ui.form ? undefined : ui.selected) ?? (replay && change(replay, "replay", ui));
}
