import { InputError } from "../../shared/errors.js";
import { asText } from "../../shared/files/scalars.js";
import { LIMITS } from "../../shared/limits.js";
import type { Placed, ScenarioLink } from "../../shared/scenario/scenario.js";
import { counted } from "../../shared/text/printable.js";
import { type Loss, withLoss } from "./losses.js";

export type TopologyNode = Placed & { readonly id: string; readonly name?: string };

/** How to read a file, and what to keep of it. */
export interface ReadOptions {
  /** In lower case. Default: `wifi` for Meshviewer, and every type for the other formats. */
  readonly linkTypes?: readonly string[];
  /** Keeps links that were measured in one direction only. */
  readonly oneWay?: boolean;
  /** Keeps nodes that are offline and links that are down. */
  readonly keepOffline?: boolean;
  /** The mean delivery ratio that a trace's link needs. Default 0.9. */
  readonly minPdr?: number;
  /** What x and y are. In degrees, x is the longitude. */
  readonly xy?: "metres" | "degrees";
  /** The title of a table's column of ids. */
  readonly idColumn?: string;
}

/** The network that an imported file describes. */
export interface Topology {
  readonly format: "NetJSON" | "Meshviewer" | "K7" | "GraphML" | "CSV";
  readonly nodes: readonly TopologyNode[];
  /** Absent when the format has only positions. */
  readonly links?: readonly ScenarioLink[];
  /** Absent when the format knows no channels. */
  readonly channels?: readonly number[];
  /** Whether x and y were taken for metres although neither the file nor the user said so. */
  readonly unitAssumed?: boolean;
  /** What was left out, by reason. */
  readonly losses: readonly Loss[];
  /** How the parts of the file that are in doubt were read. */
  readonly warnings: readonly string[];
}

export function pastLimit(file: string, what: "nodes" | "links" | "channels"): InputError {
  return new InputError(`${file} has more than the limit of ${LIMITS[what].toLocaleString("en")} ${what}. Trim it.`);
}

/** Gathers distinct nodes and links, and counts what it leaves out. */
export class TopologyBuilder {
  readonly #nodes = new Map<string, TopologyNode>();
  readonly #links = new Map<string, ScenarioLink>();
  readonly #warnings: string[] = [];
  #losses: readonly Loss[] = [];
  #cutNames = 0;

  /** `file` is what messages call the input. */
  constructor(private readonly file: string) {}

  drop(reason: string, details: Partial<Omit<Loss, "reason">> = {}): void {
    this.#losses = withLoss(this.#losses, { reason, count: 1, ...details });
  }

  warn(text: string): void {
    this.#warnings.push(text);
  }

  has(id: string): boolean {
    return this.#nodes.has(id);
  }

  /** A `name` that is not text, or that only repeats the id, is left out. */
  addNode(id: string, name?: unknown, position: Placed = {}): void {
    if (this.has(id)) {
      this.drop("repeated nodes");
      return;
    }
    if (this.#nodes.size === LIMITS.nodes) throw pastLimit(this.file, "nodes");
    const text = asText(name);
    const whole = typeof text === "string" ? text.trim() : "";
    const kept = [...whole.slice(0, 2 * LIMITS.idLength)].slice(0, LIMITS.idLength).join("");
    if (kept !== whole) this.#cutNames++;
    this.#nodes.set(id, { id, ...(kept !== "" && kept !== id && { name: kept }), ...position });
  }

  /** For a map that node owners fill in. 0,0 is what a position that was never set looks like. */
  addMappedNode(id: string, name: unknown, lat: unknown, lon: unknown): void {
    const given = [lat, lon].some((value) => (value ?? "") !== "");
    if (typeof lat === "number" && typeof lon === "number" && Math.abs(lat) <= 90 && Math.abs(lon) <= 180) {
      if (lat !== 0 || lon !== 0) {
        this.addNode(id, name, { lat, lon });
        return;
      }
    }
    if (given) this.drop("impossible positions");
    this.addNode(id, name);
  }

  /** Of parallel links it keeps the first, with the best delivery that was measured on any of them. */
  addLink(link: ScenarioLink): void {
    const pair = JSON.stringify([link.from, link.to].sort());
    const first = this.#links.get(pair);
    if (!this.has(link.from) || !this.has(link.to)) this.drop("links to unknown nodes", { of: "links" });
    else if (link.from === link.to) this.drop("links from a node to itself");
    else if (first) {
      this.drop("parallel links");
      if ((link.delivery ?? 0) > (first.delivery ?? 0)) this.#links.set(pair, { ...first, delivery: link.delivery });
    } else if (this.#links.size === LIMITS.links) throw pastLimit(this.file, "links");
    else this.#links.set(pair, link);
  }

  build(format: Topology["format"]): Topology {
    const cut = `Cut to the limit of ${LIMITS.idLength} characters: ${counted(this.#cutNames, "name")}`;
    return {
      format,
      nodes: [...this.#nodes.values()],
      links: [...this.#links.values()].map(({ delivery = 1, ...link }) => {
        const rounded = Number(delivery.toPrecision(4));
        return rounded < 1 ? { ...link, delivery: rounded } : link;
      }),
      losses: this.#losses,
      warnings: this.#cutNames > 0 ? [...this.#warnings, cut] : this.#warnings,
    };
  }
}
