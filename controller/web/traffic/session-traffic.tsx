// What the session's panel says of its packets.
import type { VNode } from "preact";
import type { SessionView } from "../../../shared/api/views.js";
import { counted } from "../../../shared/text/printable.js";
import { Icon } from "../panels/controls.js";
import type { UiContext } from "../ui-context.js";
import { FaultList } from "./link-facts.js";
import { countIn, trafficText } from "./texts.js";

interface Props {
  readonly ui: UiContext;
  readonly session: SessionView;
}

export function SessionFaults({ ui, session: { linkFaults = [] } }: Props): VNode | null {
  if (linkFaults.length === 0) return null;
  const told = [...(ui.receivers?.values() ?? [])].flatMap(({ reason }) => reason?.message ?? []);
  return (
    <div class="session-faults">
      <h4>
        <Icon name="barred" /> Links that carry no packets
      </h4>
      <FaultList {...{ ui, told }} faults={linkFaults} />
    </div>
  );
}

export function SessionTraffic({ ui }: Props): VNode {
  const links = ui.traffic?.links;
  const unchecked = countIn(links ?? [], "unchecked");
  const opener = (kind: "probe" | "arrivals", name: string): VNode => {
    const isOpen = ui.selected?.kind === kind && !ui.form;
    const toggle = (): void => ui.select(isOpen ? undefined : { kind });
    return (
      <button type="button" class="button" aria-pressed={isOpen} disabled={ui.form !== undefined} onClick={toggle}>
        {name}
      </button>
    );
  };
  return (
    <>
      <div class="session-traffic">
        <p class="note">{links ? trafficText(links) : "No counters yet"}</p>
        {opener("arrivals", "Arrivals")}
        {opener("probe", "Probe")}
      </div>
      {links && unchecked > 0 && (
        <p class="note unchecked-links">
          {unchecked} of {counted(links.length, "link")} {unchecked === 1 ? "is" : "are"} unchecked, so packets may not
          flow though the session converges. An end leaves the traffic to its radio, or runs an agent that checks no
          links.
        </p>
      )}
    </>
  );
}
