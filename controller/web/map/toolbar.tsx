import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Desk } from "../desk.js";
import { NodeInput } from "../editor/node-input.js";
import { Icon } from "../panels/controls.js";
import type { Layers } from "./scene.js";
import type { Placement } from "./use-geography.js";

const LAYER_NAMES: readonly (readonly [keyof Layers, string, string])[] = [
  ["names", "Names", "The names of nodes"],
  ["masts", "Dormant", "Marks for all dormant primary users, and not just the worst"],
  ["footprints", "Footprints", "The footprints of dormant primary users"],
];

interface Props {
  readonly desk: Desk;
  readonly layers: Layers;
  readonly placement: Placement | undefined;
  onFind(id: string): void;
  onPlacement(placement: Placement): void;
  onLayers(change: Partial<Layers>): void;
  onExport(): void;
}

export function Toolbar({ desk, layers, placement, onFind, onPlacement, onLayers, onExport }: Props): VNode {
  const [sought, setSought] = useState("");
  const find = (text: string): void => {
    const part = text.trim().toLowerCase();
    const node = desk.network.nodes.get(text) ?? desk.nodes.find(({ id }) => id.toLowerCase().includes(part));
    if (node && part !== "") onFind(node.id);
  };
  const isMissing = !desk.nodes.some(({ id }) => id.toLowerCase().includes(sought.trim().toLowerCase()));
  return (
    <div class="toolbar">
      <div class="find">
        <Icon name="search" />
        <NodeInput
          label="Find a node"
          placeholder="Find a node"
          nodes={desk.nodes}
          value={sought}
          onInput={setSought}
          onEnter={find}
        />
        <small role="status">{sought !== "" && isMissing && "No such node"}</small>
      </div>
      {placement && (
        <fieldset class="segments" aria-label="Place nodes">
          {(["position", "links"] as const).map((way) => (
            <button key={way} type="button" aria-pressed={way === placement} onClick={() => onPlacement(way)}>
              By {way}
            </button>
          ))}
        </fieldset>
      )}
      <fieldset class="layers" aria-label="Show">
        {LAYER_NAMES.map(([layer, name, title]) => (
          <label key={layer} title={title}>
            <input type="checkbox" checked={layers[layer]} onChange={() => onLayers({ [layer]: !layers[layer] })} />
            {name}
          </label>
        ))}
      </fieldset>
      <button type="button" class="button" aria-label="Export SVG" onClick={onExport}>
        <Icon name="download" /> SVG
      </button>
    </div>
  );
}
