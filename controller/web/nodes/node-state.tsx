// A node's state, what it means, and what the operator can do about it.
import type { VNode } from "preact";
import type { NodeState, NodeView } from "../../../shared/api/views.js";
import { shortened } from "../format.js";
import { DeleteButton, Icon, type IconName } from "../panels/controls.js";
import type { UiContext } from "../ui-context.js";
import { withNames } from "./names.js";

const ICONS: Readonly<Record<NodeState, IconName>> = {
  online: "check",
  offline: "close",
  missing: "unknown",
  draining: "wait",
  drained: "pause",
};

const TEXTS: Readonly<Record<Exclude<NodeState, "online">, string>> = {
  offline: "It has stopped reporting. Check its power, its agent and its way to the broker.",
  missing: "It has not reported. Start its agent, or correct the id where it is named.",
  draining: "It still sends streams, so keep it running until it is drained.",
  drained: "It relays nothing, so only its own streams end if it is switched off.",
};

interface Props {
  readonly ui: UiContext;
  readonly node: NodeView;
}

export function NodeStateTag({ state }: { state: NodeState }): VNode {
  return (
    <span class={`state ${state}`}>
      <Icon name={ICONS[state]} />
      {state}
    </span>
  );
}

/** Empty for a node that is simply online. */
export function stateText({ state, drain, online }: NodeView): string {
  if (state === "online") return "";
  return TEXTS[state] + (drain && !online ? " It stays drained when it comes back." : "");
}

export function DrainObstacles({ ui, node: { drainObstacles } }: Props): VNode | null {
  if (drainObstacles.length === 0) return null;
  return (
    <ul class="obstacles" aria-label="Why it is not drained">
      {drainObstacles.map(({ session, cause, message }) => (
        <li key={`${session} ${cause}`}>{withNames(ui.network.nodes, message)}</li>
      ))}
    </ul>
  );
}

/**
 * Only an offline node has Forget. A missing one is listed because something names it: the API refuses to forget it
 * if that is the scenario or a session, and Undrain removes it if that is only its drain.
 */
export function NodeActions({ ui: { attempt, client }, node: { id, state, drain, online } }: Props): VNode {
  const verb = drain ? "Undrain" : "Drain";
  return (
    <>
      {(online || drain) && (
        <button
          type="button"
          class="button small"
          aria-label={`${verb} ${shortened(id, 40)}`}
          title={drain ? "Let it relay again" : "Move the streams that it relays to other nodes, with no packet lost"}
          onClick={() => attempt(() => client.put("nodes", id, { drain: !drain }))}
        >
          {verb}
        </button>
      )}
      {state === "offline" && (
        <DeleteButton
          verb="Forget"
          label={`Forget node ${shortened(id, 40)}`}
          effect="It is listed again when its agent reports, and as missing while the scenario or a session names it."
          onDelete={() => attempt(() => client.delete("nodes", id))}
        />
      )}
    </>
  );
}
