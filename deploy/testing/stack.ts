import { randomBytes } from "node:crypto";
import {
  type ContainerRuntimeClient,
  type GenericContainer,
  Network,
  type StartedNetwork,
  type StartedTestContainer,
  StartupCheckStrategy,
  type StartupStatus,
} from "testcontainers";
import type { AgentGroup } from "../containers/groups.js";
import { HTTP_PORT_IN_CONTAINER, SCENARIO_IN_CONTAINER } from "../containers/images.js";
import { BrokerContainer, ImmucastContainer } from "./engine.js";

export interface StackPlan {
  readonly image: string;
  readonly brokerImage: string;
  /** The text of the scenario file. */
  readonly scenario: string;
  readonly groups: readonly AgentGroup[];
  /** Further IMMUCAST_* variables, for the controller and the agents. */
  readonly environment: Readonly<Record<string, string>>;
  readonly timeoutMs: number;
}

export const CONTROLLER = "controller";
const BROKER = "broker";
const STARTS_AT_ONCE = 4;

/** Waits for nothing. The wait for convergence covers it, and can say why a container has ended. */
class Started extends StartupCheckStrategy {
  async checkStartupState(): Promise<StartupStatus> {
    return "SUCCESS";
  }
}

/** The containers of one network, by name: `broker`, `controller`, and those of the groups of agents. */
export class Stack {
  readonly token: string;
  private readonly containers = new Map<string, StartedTestContainer>();
  private network: StartedNetwork | undefined;

  constructor(
    private readonly engine: ContainerRuntimeClient,
    private readonly plan: StackPlan,
  ) {
    this.token = plan.environment.IMMUCAST_API_TOKEN ?? randomBytes(16).toString("hex");
  }

  get url(): string {
    const controller = this.container(CONTROLLER);
    const host = controller.getHost().replace(/^localhost$/, "127.0.0.1");
    return `http://${host}:${controller.getMappedPort(HTTP_PORT_IN_CONTAINER)}`;
  }

  /** After a failure, `stop` removes whatever had started. */
  async start(): Promise<void> {
    const { image, brokerImage, scenario, groups, environment, timeoutMs } = this.plan;
    const network = await new Network().start();
    this.network = network;
    const run = async (name: string, container: GenericContainer): Promise<void> => {
      container.withNetwork(network).withStartupTimeout(timeoutMs).withLabels({ "immucast.role": name });
      this.containers.set(name, await container.start());
    };
    // A password that starts with a letter cannot be taken for a flag or a number.
    const password = `p${randomBytes(16).toString("hex")}`;
    const broker = new BrokerContainer(brokerImage).withJetStream().withUsername("immucast").withPass(password);
    await run(BROKER, broker.withNetworkAliases(BROKER));

    const daemon = (command: readonly string[]): GenericContainer =>
      new ImmucastContainer(image)
        .withCommand([...command])
        .withCopyContentToContainer([{ content: scenario, target: SCENARIO_IN_CONTAINER, mode: 0o644 }])
        .withEnvironment({
          ...environment,
          IMMUCAST_NATS: `nats://immucast:${password}@${BROKER}:4222`,
          IMMUCAST_SCENARIO: SCENARIO_IN_CONTAINER,
        });
    for (let i = 0; i < groups.length; i += STARTS_AT_ONCE) {
      const starts = groups.slice(i, i + STARTS_AT_ONCE).map(({ name, command }) => run(name, daemon(command)));
      await Promise.allSettled(starts);
      await Promise.all(starts);
    }
    // It comes last, so that a scenario's timeline does not play to an empty network.
    const controller = daemon(["controller", "--simulate", `--http-port=${HTTP_PORT_IN_CONTAINER}`])
      .withEnvironment({ IMMUCAST_API_TOKEN: this.token })
      .withExposedPorts(HTTP_PORT_IN_CONTAINER)
      .withWaitStrategy(new Started());
    await run(CONTROLLER, controller);
  }

  container(name: string): StartedTestContainer {
    const container = this.containers.get(name);
    if (!container) throw new Error("the network has been stopped");
    return container;
  }

  async kill(name: string): Promise<void> {
    const container = this.engine.container.getById(this.container(name).getId());
    await container.kill();
    await container.wait();
  }

  async setConnected(name: string, connected: boolean): Promise<void> {
    const options = { Container: this.container(name).getId() };
    const network = this.engine.network.getById(this.network?.getId() ?? "");
    await (connected ? network.connect(options) : network.disconnect(options));
  }

  /** All that it has written so far. */
  async logs(name: string): Promise<string> {
    const frames = await this.engine.container
      .getById(this.container(name).getId())
      .logs({ stdout: true, stderr: true, follow: false });
    // Each piece has a header of eight bytes, which ends in its length.
    const pieces: Buffer[] = [];
    for (let at = 0; at + 8 <= frames.length; at += 8 + frames.readUInt32BE(at + 4)) {
      pieces.push(frames.subarray(at + 8, at + 8 + frames.readUInt32BE(at + 4)));
    }
    return Buffer.concat(pieces).toString();
  }

  /** The names of those that have ended. */
  async ended(): Promise<string[]> {
    const running = new Set((await this.engine.container.list()).map(({ Id }) => Id));
    return [...this.containers].filter(([, container]) => !running.has(container.getId())).map(([name]) => name);
  }

  async stop(): Promise<void> {
    const stops = [...this.containers.values()].map((container) => container.stop());
    const { network } = this;
    this.containers.clear();
    this.network = undefined;
    await Promise.allSettled(stops);
    await network?.stop();
    await Promise.all(stops);
  }
}
