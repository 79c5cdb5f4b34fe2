import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { isRepaired } from "../../../shared/api/repair.js";
import type { JournalEntry } from "../../../shared/api/views.js";
import { printable, someOf } from "../../../shared/text/printable.js";
import { durationText, figureText, hitText, isToday, newTreeText, shortened, timeText } from "../format.js";
import { nameOf, withNames } from "../nodes/names.js";
import { FAULT_TEXTS } from "../traffic/texts.js";
import { hoverHandlers, isSame, linkItem, type Selectable, type TreeChange, type UiContext } from "../ui-context.js";
import { Icon, type IconName, Id, usePage } from "./controls.js";

function lookOf(entry: JournalEntry): [IconName, tone: string] {
  switch (entry.kind) {
    case "repair":
      return entry.absorbed ? ["shield", "good"] : ["bolt", "harm"];
    case "protection":
      return entry.unprotected.length === 0 ? ["shield", "plain"] : ["warning", "amiss"];
    case "plan":
    case "improvement":
      return ["up", "good"];
    case "proof":
      return ["check", "good"];
    case "air":
    case "declaration":
    case "radar":
      return ["mast", entry.active ? "harm" : "plain"];
    case "learned":
      return ["mast", "learned"];
    case "link-down":
      return ["barred", "harm"];
    case "state":
      return entry.state === "converged"
        ? ["check", "good"]
        : [entry.state === "degraded" ? "warning" : "wait", "amiss"];
    case "drain":
      return entry.state === "draining" ? ["wait", "amiss"] : [entry.state === "drained" ? "pause" : "dot", "plain"];
    case "missing":
    case "offline":
    case "clash":
    case "refusal":
    case "retune":
    case "warning":
      return ["warning", "amiss"];
    default:
      return ["dot", "plain"];
  }
}

function namesOf({ network }: UiContext, ids: readonly string[]): string {
  const names = ids.map((id) => nameOf(network.nodes, id));
  const named = names.slice(0, names.some((name) => name.length > 6) ? 2 : 6).map((name) => shortened(name));
  return named.join(", ") + (ids.length > named.length ? ` and ${ids.length - named.length} more` : "");
}

/** One change to a tree, with its cause and its effect. Hovering over it shows the change on the map. */
function Change({ ui, entry }: { ui: UiContext; entry: TreeChange }): VNode {
  const { added, removed, ms, immunityBefore, immunityAfter, unreachable, unserved } = entry;
  const item = { kind: "change", entry } as const;
  const isSelected = isSame(ui.selected, item);
  const pin = (): void => {
    if (ui.network.sessions.has(entry.session)) ui.chooseSession(entry.session);
    ui.select(isSelected ? undefined : item);
  };
  const isProtected = ui.network.sessions.get(entry.session)?.protect !== undefined;
  const { kept = [] } = entry.kind === "repair" ? entry : {};
  const isFirst = entry.kind === "plan" && immunityBefore === 0;
  // Where the immunity stays, the total load says what an improvement gained.
  const isPolished = entry.kind === "improvement" && immunityBefore === immunityAfter;
  return (
    <button type="button" class="change" aria-pressed={isSelected} {...hoverHandlers(ui, item)} onClick={pin}>
      <strong>{entry.kind === "repair" ? hitText(entry, ui.network.nodes) : newTreeText(entry, isProtected)}</strong>
      {(ui.network.sessions.size > 1 || entry.session !== ui.session?.id) && (
        <span>
          in <Id id={entry.session} />
        </span>
      )}
      {entry.kind === "repair" && entry.cutOff.length > 0 && <span>Cut off: {namesOf(ui, entry.cutOff)}</span>}
      {kept.length > 0 && <span>Backup links kept {namesOf(ui, kept)}</span>}
      {"drained" in entry && entry.drained && <span>No longer through {namesOf(ui, entry.drained)}</span>}
      {unreachable.length > 0 && <span class="left-out">Unreachable: {namesOf(ui, unreachable)}</span>}
      {unserved.length > 0 && (
        <span class="over-limit">
          Unserved:{" "}
          {namesOf(
            ui,
            unserved.map(({ id }) => id),
          )}
        </span>
      )}
      <span class="effects">
        <span>
          <b>{`+${added.length} −${removed.length}`}</b> links
        </span>
        <span>
          <b>{durationText(ms)}</b>{" "}
          {entry.kind !== "repair" ? "to install" : isRepaired(entry) ? "to repair" : "to replan"}
        </span>
        {isPolished && !(isProtected && entry.totalLoadBefore === entry.totalLoadAfter) ? (
          <span>
            <b>{`${figureText(entry.totalLoadBefore)} → ${figureText(entry.totalLoadAfter)}`}</b> total load
          </span>
        ) : (
          <span>
            <b>{(isFirst ? "" : `${immunityBefore.toFixed(2)} → `) + immunityAfter.toFixed(2)}</b> immunity
          </span>
        )}
      </span>
    </button>
  );
}

/** Pointing at it shows the link or the radar on the map, and a click opens the card. */
function Incident({
  ui,
  entry,
}: {
  ui: UiContext;
  entry: Extract<JournalEntry, { kind: "link-down" | "radar" }>;
}): VNode {
  const isRadar = entry.kind === "radar";
  const item: Selectable = isRadar ? { kind: "primary-user", id: entry.primaryUser } : linkItem(entry);
  return (
    <button type="button" class="change" {...hoverHandlers(ui, item)} onClick={() => ui.select(item)}>
      <strong>
        {isRadar
          ? entry.active
            ? `Radar on channel ${entry.channel}`
            : `Channel ${entry.channel} is open again`
          : `Link down: ${FAULT_TEXTS[entry.cause]}`}
      </strong>
      <span>{withNames(ui.network.nodes, entry.message)}</span>
    </button>
  );
}

/** Its message has every obstacle, and is long. A click opens the node's card, which has those that still hold. */
function Drain({ ui, entry }: { ui: UiContext; entry: Extract<JournalEntry, { kind: "drain" }> }): VNode {
  const item = { kind: "node", id: entry.node } as const;
  const sessions = entry.obstacles.flatMap(({ session, cause }) => (cause === "moving" ? [] : shortened(session)));
  return (
    <button
      type="button"
      class="change"
      title={printable(entry.message)}
      {...hoverHandlers(ui, item)}
      onClick={() => ui.select(item)}
    >
      <strong>{`${namesOf(ui, [entry.node])} is ${entry.state}`}</strong>
      {sessions.length > 0 && <span>Still needed by {someOf([...new Set(sessions)])}</span>}
    </button>
  );
}

function Entry({ ui, entry }: { ui: UiContext; entry: JournalEntry }): VNode {
  if ("added" in entry) return <Change {...{ ui, entry }} />;
  if (entry.kind === "drain") return <Drain {...{ ui, entry }} />;
  if (entry.kind === "link-down" || entry.kind === "radar") return <Incident {...{ ui, entry }} />;
  return <p>{withNames(ui.network.nodes, entry.message)}</p>;
}

export function Timeline({ ui }: { ui: UiContext }): VNode {
  const { journal } = ui.network;
  const [entries, more] = usePage(
    useMemo(() => journal.toReversed(), [journal]),
    40,
  );
  return (
    <section class="panel timeline" aria-label="Timeline">
      <div class="heading">
        <h2>Timeline</h2>
        <span class="count">newest first</span>
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which must work by keyboard too */}
      <div class="scroller" tabIndex={0}>
        {entries.length === 0 && <p class="empty">Nothing has happened yet.</p>}
        <ol>
          {entries.map((entry) => {
            const [icon, tone] = lookOf(entry);
            return (
              <li key={`${entry.time} ${entry.seq}`} class={tone} data-kind={entry.kind}>
                <span class="bullet">
                  <Icon name={icon} />
                </span>
                <time dateTime={entry.time} class={isToday(entry.time) ? undefined : "dated"}>
                  {timeText(entry.time)}
                </time>
                <Entry {...{ ui, entry }} />
              </li>
            );
          })}
        </ol>
        {more}
      </div>
    </section>
  );
}
