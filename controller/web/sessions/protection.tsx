// What a session's backup links guard against, what they do not, and how its stream has fared.
import type { VNode } from "preact";
import type { JournalEntry, SessionView } from "../../../shared/api/views.js";
import { counted } from "../../../shared/text/printable.js";
import { PROTECTION_TEXTS } from "../format.js";
import { Icon, Id, NodeChips, NodeName, usePage } from "../panels/controls.js";
import { hoverHandlers, type UiContext } from "../ui-context.js";
import { servedCount } from "./service.js";

type Threat = NonNullable<SessionView["unprotected"]>[number];

/** How many of a session's repairs followed a hit that cut no receiver off, and how many one that did. */
export interface Hits {
  absorbed: number;
  outages: number;
}

export function hitsBySession(journal: readonly JournalEntry[]): Map<string, Hits> {
  const bySession = new Map<string, Hits>();
  for (const entry of journal) {
    if (entry.kind === "session-removed") bySession.delete(entry.session);
    if (entry.kind !== "repair") continue;
    const hits = bySession.get(entry.session) ?? { absorbed: 0, outages: 0 };
    if (entry.absorbed) hits.absorbed++;
    else if (entry.cutOff.length > 0) hits.outages++;
    bySession.set(entry.session, hits);
  }
  return bySession;
}

/** A line for the list of sessions, which sets protected ones beside the others. */
export function HitRecord({ session, hits }: { session: SessionView; hits: Hits | undefined }): VNode {
  const { absorbed = 0, outages = 0 } = hits ?? {};
  return (
    <small class="record" title="Counted over the timeline">
      {servedCount(session) === 0 ? "Serves nobody" : session.protect ? "Protected" : "Unprotected"} ·{" "}
      <span class={outages > 0 ? "outages" : undefined}>{counted(outages, "outage")}</span>
      {absorbed > 0 && ` · ${absorbed} absorbed`}
    </small>
  );
}

function ThreatRow({ ui, threat: { kind, id, receivers } }: { ui: UiContext; threat: Threat }): VNode {
  const item = { kind, id };
  const open = (): void => {
    ui.select(item);
    ui.point(undefined);
  };
  return (
    <li data-threat={kind}>
      <p class="hop note">
        {kind === "node" && "Loss of"}
        <button type="button" class="chip" {...hoverHandlers(ui, item)} onClick={open}>
          {kind === "node" ? <NodeName {...{ ui, id }} /> : <Id id={id} />}
        </button>
        would cut off
      </p>
      <NodeChips ui={ui} ids={receivers} />
    </li>
  );
}

/** For a session that asks for protection. */
export function protectionVerdict(session: SessionView): "Nothing to protect yet" | "Partly protected" | "Protected" {
  if (servedCount(session) === 0) return "Nothing to protect yet";
  return session.unprotected?.length ? "Partly protected" : "Protected";
}

export function Protection({ ui, session }: { ui: UiContext; session: SessionView }): VNode | null {
  const { protect, backupLinks, nodeDamage, unprotected = [] } = session;
  const [threats, more] = usePage(unprotected, 3);
  if (!protect) return null;
  const atRisk = new Set(unprotected.flatMap(({ receivers }) => receivers)).size;
  const verdict = protectionVerdict(session);
  const isComplete = verdict === "Protected";
  return (
    <div class={isComplete ? "protection complete" : "protection"}>
      <h4>
        <Icon name={isComplete ? "shield" : "warning"} />
        {verdict}
      </h4>
      <p class="note">
        {backupLinks.length > 0
          ? `Against ${PROTECTION_TEXTS[protect]}, by ${counted(backupLinks.length, "backup link")}.`
          : `It ${isComplete ? "needs" : "has"} no backup link against ${PROTECTION_TEXTS[protect]}.`}
        {nodeDamage !== undefined && servedCount(session) > 0 && (
          <span title="The most other receivers that the death of one node takes with it">
            {" "}
            Node damage {nodeDamage}.
          </span>
        )}
        {atRisk > 0 && ` Still at risk: ${counted(atRisk, "receiver")}.`}
      </p>
      {threats.length > 0 && (
        <ul aria-label="Unprotected">
          {threats.map((threat) => (
            <ThreatRow key={`${threat.kind} ${threat.id}`} {...{ ui, threat }} />
          ))}
        </ul>
      )}
      {more}
    </div>
  );
}
