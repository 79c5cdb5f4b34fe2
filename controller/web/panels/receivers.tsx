// What a session's receivers get: the path of each one that is served, and the reason for each one that is not.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ReceiverPathView, SessionView } from "../../../shared/api/views.js";
import { counted } from "../../../shared/text/printable.js";
import { naturalOrder, percentText, rateText } from "../format.js";
import { pathTo } from "../live/client.js";
import { useClock, useFetched } from "../live/use-fetched.js";
import type { UiContext } from "../ui-context.js";
import { NodeChip, NodeChips, usePage } from "./controls.js";

/** A link's delivery can change with no event. */
const REFRESH_MS = 5000;

type Limit = SessionView["unserved"][number]["limit"];

interface Props {
  readonly ui: UiContext;
  readonly session: SessionView;
}

export function servedCount({ receivers, unreachable, unserved }: SessionView): number {
  return receivers.length - unreachable.length - unserved.length;
}

/** Why a receiver that has a path is left out of the tree. */
export function blameText(limit: Limit, { rateKbps = 0, maxHops = 0, minDelivery = 0 }: SessionView): string {
  switch (limit) {
    case "radios":
      return "A node on the way has no radio to spare";
    case "airtime":
      return `The channels on the way have no airtime for ${rateText(rateKbps)}`;
    case "maxHops":
      return `No path fits within ${counted(maxHops, "hop")}`;
    case "minDelivery":
      return `No path that fits delivers ${percentText(minDelivery)} of packets`;
  }
}

export function Unserved({ ui, session }: Props): VNode | null {
  const { unserved } = session;
  if (unserved.length === 0) return null;
  return (
    <div class="unserved-list">
      <h4>{counted(unserved.length, "unserved receiver")}</h4>
      {[...new Set(unserved.map(({ limit }) => limit))].map((limit) => (
        <div key={limit} data-limit={limit}>
          <p class="note">{blameText(limit, session)}:</p>
          <NodeChips ui={ui} ids={unserved.flatMap((receiver) => (receiver.limit === limit ? receiver.id : []))} />
        </div>
      ))}
    </div>
  );
}

function worstFirst(a: ReceiverPathView, b: ReceiverPathView): number {
  return a.delivery - b.delivery || b.hops - a.hops || naturalOrder(a.id, b.id);
}

function PathTable({ ui, session }: Props): VNode {
  const { id, version, state, receivers } = session;
  const stamp = JSON.stringify([useClock(REFRESH_MS), ui.live, version, state, receivers]);
  const answer = useFetched(id, stamp, async () =>
    ui.live ? ui.client.get<{ paths: ReceiverPathView[] }>(`${pathTo("sessions", id)}/paths`) : Promise.reject(),
  );
  const [shown, more] = usePage(answer?.paths.toSorted(worstFirst) ?? [], 20);
  if (!answer) return <p class="note">Waiting for the controller</p>;
  return (
    <>
      <table class="paths">
        <thead>
          <tr>
            <th scope="col">Receiver</th>
            <th scope="col">Hops</th>
            <th scope="col">Expected delivery</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((path) => (
            <tr key={path.id}>
              <th scope="row">
                <NodeChip ui={ui} id={path.id} />
              </th>
              <td>{path.hops}</td>
              <td>{percentText(path.delivery)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </>
  );
}

/** Nothing is fetched while it is closed. */
export function Paths({ ui, session }: Props): VNode | null {
  const [isOpen, setOpen] = useState(false);
  if (servedCount(session) === 0) return null;
  return (
    <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Hops and delivery</summary>
      {isOpen && <PathTable {...{ ui, session }} />}
    </details>
  );
}
