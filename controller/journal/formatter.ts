import { isRepaired } from "../../shared/api/repair.js";
import type { Cause, JournalEvent } from "../../shared/api/views.js";
import { channelsText, counted, someOf } from "../../shared/text/printable.js";

function causeText({ kind, id }: Cause): string {
  if (kind === "primary-user") return id;
  if (kind === "node") return `the loss of ${id}`;
  return kind === "refusal" ? `a refusal by ${id}` : `a lost link at ${id}`;
}

function outcomeText(event: Extract<JournalEvent, { added: unknown }>): string {
  const { added, removed, unreachable, unserved, immunityBefore, immunityAfter } = event;
  const before = event.kind === "plan" && immunityBefore === 0 ? "" : `${immunityBefore.toFixed(2)} → `;
  const missing = unreachable.length > 0 ? `; unreachable: ${someOf(unreachable)}` : "";
  const left = unserved.length > 0 ? `; unserved: ${someOf(unserved.map(({ id, limit }) => `${id} (${limit})`))}` : "";
  // Where the immunity stays, the total load says what an improvement gained.
  const isPolished = event.kind === "improvement" && immunityBefore === immunityAfter;
  const load = isPolished ? `; total load ${event.totalLoadBefore} → ${event.totalLoadAfter}` : "";
  const servesNobody = immunityAfter === 0 && event.unprotected?.length === 0;
  const guard =
    event.unprotected && !servesNobody ? `; ${event.unprotected.length > 0 ? "partly" : "fully"} protected` : "";
  const immunity = `immunity ${before}${immunityAfter.toFixed(2)}`;
  return `(links +${added.length} −${removed.length}); ${immunity}${load}${guard}${missing}${left}`;
}

function repairText(event: Extract<JournalEvent, { kind: "repair" }>): string {
  const { causes, cutOff, absorbed, kept = [], ms } = event;
  const cause = someOf(causes.map(causeText));
  const saved = kept.length > 0 ? `backup links kept ${counted(kept.length, "receiver")}` : undefined;
  if (absorbed)
    return `${cause} was absorbed, ${saved ? `and ${saved}` : "with no receiver cut off"}; replanned in ${ms} ms`;
  const deed = isRepaired(event) ? "repaired" : "replanned";
  return `${cause} cut off ${counted(cutOff.length, "receiver")}${saved ? `, and ${saved}` : ""}; ${deed} in ${ms} ms`;
}

function protectionText({ unprotected }: Extract<JournalEvent, { kind: "protection" }>): string {
  if (unprotected.length === 0) return "protection is complete";
  const threats = someOf(unprotected.map(causeText));
  const receivers = someOf([...new Set(unprotected.flatMap(({ receivers }) => receivers))]);
  return `protection is incomplete: ${threats} would still cut off ${receivers}`;
}

function stateText({ state, receivers }: Extract<JournalEvent, { kind: "state" }>): string {
  if (state === "installing") return "still installing: not every node runs its links yet";
  if (state === "converged") return "converged, with every receiver served";
  return receivers.length > 0
    ? `degraded, with ${someOf(receivers)} not served`
    : "degraded, with a link that carries no packets";
}

function drainText({ node, state, obstacles }: Extract<JournalEvent, { kind: "drain" }>): string {
  if (state === "undrained") return `${node} is no longer drained`;
  if (state === "drained") return `${node} is drained, and relays nothing`;
  const stuck = obstacles.filter(({ cause }) => cause !== "moving");
  if (stuck.length === 0)
    return `${node} is draining: moving ${someOf(obstacles.map(({ session }) => session))} off it`;
  const others = stuck.slice(1).map(({ session }) => session);
  return `${node} is draining: ${stuck[0].message}${others.length > 0 ? ` It also still sends ${someOf(others)}.` : ""}`;
}

/** What happened, as a line for the log, the terminal and the console. */
export function sentenceFor(event: JournalEvent): string {
  switch (event.kind) {
    case "repair":
      return `${event.session}: ${repairText(event)} ${outcomeText(event)}`;
    case "protection":
      return `${event.session}: ${protectionText(event)}`;
    case "state":
      return `${event.session}: ${stateText(event)}`;
    case "drain":
      return drainText(event);
    case "missing":
      return `${someOf(event.nodes)} ${event.nodes.length === 1 ? "is missing: it has" : "are missing: they have"} not reported`;
    case "node-removed":
      return `${event.node} was forgotten`;
    case "plan":
      if (event.drained)
        return `${event.session}: moved off ${someOf(event.drained)} in ${event.ms} ms ${outcomeText(event)}`;
      return `${event.session}: ${event.unprotected ? "tree and backup links" : "tree"} installed in ${event.ms} ms ${outcomeText(event)}`;
    case "improvement": {
      const { immunityBefore, immunityAfter, totalLoadBefore, totalLoadAfter, added, removed } = event;
      const gain = immunityAfter - immunityBefore || totalLoadBefore - totalLoadAfter || removed.length - added.length;
      // In a group, one session may have to move so that another can gain.
      const deed = gain > 0 ? "found a better tree" : "moved the tree for a better plan";
      return `${event.session}: ${event.algorithm} ${event.unprotected ? "changed its links for a better plan" : deed} ${outcomeText(event)}`;
    }
    case "retune":
      return `${event.session}: a radio is retuned at ${someOf(event.nodes)}, with a gap in the stream to ${someOf(event.receivers)}`;
    case "proof":
      return `${event.session}: proven optimal, with damage ${event.damage}`;
    case "session-removed":
      return `${event.session}: session removed`;
    case "online":
      return `${someOf(event.nodes)} came online`;
    case "offline":
      return `${someOf(event.nodes)} went offline`;
    case "clash":
      return `two agents claim the id ${event.node}; the older keeps it. Give each agent an --id of its own.`;
    case "refusal": {
      const { node, refusal, backOffMs } = event;
      const link = `its link to ${refusal.node} on channel ${refusal.channel}`;
      return `${node} refused ${link} (${refusal.reason}); planning around it for ${backOffMs / 1000} s`;
    }
    case "link-down": {
      const { from, to, channel, reason, backOffMs } = event;
      const link = `the link from ${from} to ${to}${channel === null ? "" : ` on channel ${channel}`}`;
      if (backOffMs === undefined && event.cause !== "forwarding-off")
        return `${link} carries no packets, and there is no other way: ${reason}`;
      const wait = backOffMs === undefined ? "" : ` for up to ${backOffMs / 1000} s`;
      return `${link} carries no packets, so plans avoid it${wait}: ${reason}`;
    }
    case "radar": {
      const { primaryUser, channel, nodes, active } = event;
      if (active) return `${someOf(nodes)} detected radar on channel ${channel} (${primaryUser})`;
      return `channel ${channel} is no longer closed for radar (${primaryUser})`;
    }
    case "air":
      return `primary user ${event.primaryUser} ${event.active ? "appeared on" : "left"} ${channelsText(event.channels)}`;
    case "declaration":
      return `primary user ${event.primaryUser} was declared ${event.active ? "active" : "dormant"}`;
    case "learned": {
      const { primaryUser, channels, nodes } = event;
      return `learned primary user ${primaryUser}: ${channelsText(channels)} at ${counted(nodes.length, "node")}`;
    }
    case "leader":
      return `leading in epoch ${event.epoch}, with ${counted(event.nodesOnline, "node")} online`;
    case "notice":
    case "warning":
      return event.text;
  }
}
