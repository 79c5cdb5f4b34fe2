import type { RadioLink, Sensing } from "../../agent/radio/radio.js";
import { freeChannels, neighborsIn } from "../../agent/radio/sim.js";
import type { Scenario, ScenarioNode } from "../../shared/scenario/scenario.js";
import type { Neighbor } from "../../shared/wire/messages.js";

/** The truth about the radios' surroundings: who transmits, who hears whom, and what a radio cannot do. */
export class Field {
  /** Called after each change that a radio could sense. */
  onChange: () => void = () => undefined;
  /** Gives the reason if a node's radio cannot run a link. */
  objection: (node: string, link: RadioLink) => string | undefined = () => undefined;
  private readonly active: Set<string>;
  private readonly nodes: Map<string, ScenarioNode>;
  private readonly neighbors: Map<string, Neighbor[]>;
  /** By node: the neighbours that it does not hear. */
  private readonly unheard = new Map<string, Set<string>>();

  constructor(private readonly scenario: Scenario) {
    this.active = new Set(scenario.primaryUsers.filter((user) => user.active).map((user) => user.id));
    this.nodes = new Map(scenario.nodes.map((node) => [node.id, node]));
    this.neighbors = neighborsIn(scenario);
  }

  isActive(primaryUser: string): boolean {
    return this.active.has(primaryUser);
  }

  setActive(primaryUser: string, active: boolean): void {
    if (active) this.active.add(primaryUser);
    else this.active.delete(primaryUser);
    this.onChange();
  }

  /** In one direction only. */
  setHearing(listener: string, speaker: string, hears: boolean): void {
    const unheard = this.unheard.get(listener) ?? new Set();
    if (hears) unheard.delete(speaker);
    else unheard.add(speaker);
    this.unheard.set(listener, unheard);
    this.onChange();
  }

  sensingAt(id: string): Sensing {
    const node = this.nodes.get(id);
    const active = this.scenario.primaryUsers.filter((user) => this.active.has(user.id));
    const neighbors = this.neighbors.get(id)?.filter((neighbor) => !this.unheard.get(id)?.has(neighbor.id));
    return { channels: node ? freeChannels(node, active) : [], neighbors: neighbors ?? [] };
  }
}
