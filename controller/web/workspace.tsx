import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { messageOf } from "../../shared/errors.js";
import type { Address } from "./address.js";
import { type Desk, isSame, type Subject } from "./desk.js";
import type { Draft } from "./editor/draft.js";
import { Editor } from "./editor/editor.js";
import type { Client } from "./live/client.js";
import type { Connection } from "./live/connection.js";
import type { Network } from "./live/network.js";
import { MapView } from "./map/map-view.js";
import { useReplay } from "./map/spotlight.js";
import { ChannelTable } from "./panels/channel-table.js";
import { IconButton } from "./panels/controls.js";
import { NodeCard } from "./panels/node-card.js";
import { SessionPanel } from "./panels/session-panel.js";
import { ThreatCard } from "./panels/threat-card.js";
import { ThreatList } from "./panels/threat-list.js";
import { Timeline } from "./panels/timeline.js";
import { channelStyles, type Palette } from "./theme.js";
import { isSwitchedOn, ranked, type Threat, threatsOf } from "./threats.js";
import { naturalOrder } from "./words.js";

interface Props {
  readonly connection: Connection;
  readonly network: Network;
  readonly live: boolean;
  readonly palette: Palette;
  readonly address: Address;
  go(change: Partial<Address>): void;
}

/** One that is both on the air and declared active is off only once both are undone. */
async function flip(client: Client, threat: Threat): Promise<void> {
  const { id, onAir, origin, user } = threat;
  const active = !isSwitchedOn(threat);
  if (onAir !== undefined) await client.put("simulation/primary-users", id, { active });
  if (onAir === undefined || (origin === "declared" && user.active)) await client.put("primary-users", id, { active });
}

function channelsOf({ status, nodes, primaryUsers }: Network): number[] {
  const channels = new Set(status.channels.map(({ id }) => id));
  for (const owner of [...nodes.values(), ...primaryUsers]) for (const id of owner.channels) channels.add(id);
  return [...channels].sort((a, b) => a - b);
}

function Inspector({ desk }: { desk: Desk }): VNode | null {
  const { selected, network, threats } = desk;
  const node = selected?.kind === "node" && network.nodes.get(selected.id);
  const threat = selected?.kind === "primary-user" && threats.find(({ id }) => id === selected.id);
  if (node) return <NodeCard key={node.id} desk={desk} node={node} />;
  return threat ? <ThreatCard key={threat.id} desk={desk} threat={threat} /> : null;
}

/** The page, once there is a network to show. */
export function Workspace({ connection, network, live, palette, address, go }: Props): VNode {
  const { client } = connection;
  const { status, sessions, primaryUsers, air } = network;
  const [pointed, setPointed] = useState<Subject>();
  const [selected, select] = useState<Subject>();
  const [draft, setDraft] = useState<Draft>();
  const [failure, setFailure] = useState<string>();

  const session = sessions.get(address.session ?? "") ?? sessions.values().next().value;
  const nodes = useMemo(() => [...network.nodes.values()].sort((a, b) => naturalOrder(a.id, b.id)), [network.nodes]);
  const channels = useMemo(() => channelsOf(network), [status, nodes, primaryUsers]);
  const styleOf = useMemo(() => channelStyles(palette, channels), [palette, channels.join()]);
  const unranked = useMemo(() => threatsOf(primaryUsers, air, nodes), [primaryUsers, air, nodes]);
  const threats = useMemo(() => ranked(unranked, session), [unranked, session]);
  const replay = useReplay(connection, session?.id);

  useLayoutEffect(() => {
    const dismiss = ({ key }: KeyboardEvent): void => {
      if (key !== "Escape") return;
      select(undefined);
      setPointed(undefined);
      setFailure(undefined);
    };
    addEventListener("keydown", dismiss);
    return () => removeEventListener("keydown", dismiss);
  }, []);

  const attempt = (write: () => Promise<void>): void => {
    setFailure(undefined);
    write().catch((error: unknown) => setFailure(messageOf(error)));
  };
  const desk: Desk = {
    ...{ client, network, live, nodes, channels, session, threats, palette, selected, draft, styleOf, select, attempt },
    chooseSession: (id) => go({ session: id }),
    point: (subject) => setPointed((last) => (isSame(last, subject) ? last : subject)),
    edit(next): void {
      setDraft(next);
      setPointed(undefined);
    },
    flip: (threat) => attempt(() => flip(client, threat)),
  };

  return (
    <div class={live ? "workspace" : "workspace stale"}>
      <SessionPanel desk={desk} />
      {address.view === "map" ? <MapView {...{ desk, pointed, replay }} /> : <ChannelTable desk={desk} />}
      <div class="side">
        {draft ? (
          <Editor key={`${draft.kind} ${draft.isNew || draft.id}`} desk={desk} draft={draft} />
        ) : (
          <>
            <ThreatList desk={desk} />
            <Inspector desk={desk} />
          </>
        )}
      </div>
      <Timeline desk={desk} />
      {failure && (
        <div class="toast" role="alert">
          <span>{failure}</span>
          <IconButton icon="close" label="Dismiss" onClick={() => setFailure(undefined)} />
        </div>
      )}
    </div>
  );
}
