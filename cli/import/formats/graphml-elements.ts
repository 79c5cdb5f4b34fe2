import { ProblemList } from "../../../shared/files/problems.js";
import { LIMITS } from "../../../shared/limits.js";
import { idFault } from "../../../shared/scenario/schema.js";
import { keyOf } from "../table.js";
import { pastLimit } from "../topology.js";
import { type Attributes, walkXml } from "../xml.js";

/** A graph, node or edge. */
export interface Element {
  /** The first of these that the element has, or has a default for. Names are as `keyOf` gives them. */
  value(...names: string[]): string | undefined;
}

export interface GraphMl {
  /** The outermost graph, or the first of several. */
  readonly graph?: Element;
  readonly nodes: readonly (Element & { readonly id: string })[];
  readonly edges: readonly (Element & { readonly from: string; readonly to: string; readonly directed: boolean })[];
  readonly hyperedges: number;
}

/** The keys that a file declares. NetworkX declares one name several times if its values have several types. */
class Keys {
  readonly #idsByName = new Map<string, string[]>();
  /** By the kind of element and the name. */
  readonly #defaults = new Map<string, string>();

  declare({ id = "", "attr.name": title = id, for: kind = "all" }: Attributes): (fallback: string) => void {
    const name = keyOf(title);
    const ids = this.#idsByName.get(name) ?? [];
    // No tool has more than a key for each type, and every look-up tries them all.
    if (ids.length < 32) this.#idsByName.set(name, [...ids, id]);
    return (fallback) => this.#defaults.set(`${kind.toLowerCase()} ${name}`, fallback);
  }

  find(kind: string, data: ReadonlyMap<string, string>, name: string): string | undefined {
    const own = [...(this.#idsByName.get(name) ?? []), name].map((id) => data.get(id)).find(Boolean);
    return own ?? (this.#defaults.get(`${kind} ${name}`) || this.#defaults.get(`all ${name}`) || undefined);
  }
}

/** An element that is open. */
interface Frame {
  /** The data of the nearest graph, node or edge, by the id of the key. */
  readonly data?: Map<string, string>;
  readonly directed?: boolean;
  /** In a key: sets its default. */
  readonly setDefault?: (text: string) => void;
  /** Whether this is inside a `data` element, where a tool's own elements may have any name. */
  readonly inData?: boolean;
  /** Takes the element's own text when it closes. */
  readonly take?: (text: string) => void;
  text: string;
}

/** Reads the graphs, nodes and edges of a GraphML file, nested ones too, with their data. */
export function graphMlElements(text: string, name: string): GraphMl {
  const keys = new Keys();
  const problems = new ProblemList();
  let graph: Element | undefined;
  const nodes: GraphMl["nodes"][number][] = [];
  const edges: GraphMl["edges"][number][] = [];
  let hyperedges = 0;

  function frameOf(element: string, attributes: Attributes, line: number, parent: Frame): Omit<Frame, "text"> {
    const { directed, data: around } = parent;
    if (parent.inData) {
      // yEd keeps a node's label inside its drawing.
      const take = (label: string): unknown => label && around?.set("label", label);
      return { data: around, inData: true, take: element === "nodelabel" ? take : undefined };
    }
    if (element === "data")
      return { data: around, inData: true, take: (value) => around?.set(attributes.key ?? "", value) };
    if (element === "key") return { setDefault: keys.declare(attributes) };
    if (element === "default") return { take: parent.setDefault };
    if (element === "hyperedge") hyperedges++;
    if (element !== "graph" && element !== "node" && element !== "edge") return { directed };

    const data = new Map<string, string>();
    const value = (...names: string[]): string | undefined =>
      names.map((wanted) => keys.find(element, data, wanted)).find(Boolean);
    const idIn = (attribute: string): string => {
      const id = attributes[attribute]?.trim();
      const fault = id === undefined ? "is missing. Add it" : idFault(id);
      if (fault) problems.add(`${attribute} of the ${element}: ${fault}`, [], line);
      return id ?? "";
    };
    if (element === "graph") {
      graph ??= { value };
      return { data, directed: attributes.edgedefault?.toLowerCase() === "directed" };
    }
    if (element === "node") {
      if (nodes.push({ id: idIn("id"), value }) > LIMITS.nodes) throw pastLimit(name, "nodes");
    } else {
      const isDirected =
        attributes.directed === undefined ? directed === true : /^(true|1)$/i.test(attributes.directed);
      // A directed graph has two edges for each link.
      const count = edges.push({ from: idIn("source"), to: idIn("target"), directed: isDirected, value });
      if (count > 2 * LIMITS.links) throw pastLimit(name, "links");
    }
    return { data, directed };
  }

  const open: Frame[] = [{ text: "" }];
  walkXml(text, name, {
    open: (element, attributes, line) =>
      open.push({ ...frameOf(element, attributes, line, open[open.length - 1]), text: "" }),
    text(piece) {
      const frame = open[open.length - 1];
      if (frame.take) frame.text += piece;
    },
    close() {
      const frame = open.pop();
      frame?.take?.(frame.text.trim());
    },
  });
  if (problems.count > 0) throw problems.toError(name);
  return { graph, nodes, edges, hyperedges };
}
