import { isIP } from "node:net";
import { NatsContainer } from "@testcontainers/nats";
import { type ContainerRuntimeClient, GenericContainer, getContainerRuntimeClient } from "testcontainers";
import { messageOf, RunError } from "../../shared/errors.js";
import { DOCKERFILE, OFFLINE_TARGET, withContext } from "../containers/context.js";

type Bindings = Record<string, { HostIp?: string }[]>;

export async function connectToEngine(): Promise<ContainerRuntimeClient> {
  try {
    return await getContainerRuntimeClient();
  } catch (error) {
    throw new RunError(`no container engine answers (${messageOf(error)}). Start Docker, or set DOCKER_HOST.`);
  }
}

/** Testcontainers publishes on every interface, which only an engine on another machine needs. */
async function keepOnLoopback(bindings: Bindings = {}): Promise<void> {
  const { host } = (await connectToEngine()).info.containerRuntime;
  if (host !== "localhost" && !(isIP(host) === 4 && host.startsWith("127."))) return;
  for (const binding of Object.values(bindings).flat()) binding.HostIp = "127.0.0.1";
}

export class ImmucastContainer extends GenericContainer {
  protected override beforeContainerCreated(): Promise<void> {
    return keepOnLoopback(this.hostConfig.PortBindings);
  }
}

export class BrokerContainer extends NatsContainer {
  protected override beforeContainerCreated(): Promise<void> {
    return keepOnLoopback(this.hostConfig.PortBindings);
  }
}

async function build(baseImage: string | undefined): Promise<string> {
  const image = `localhost/immucast-testing:${crypto.randomUUID()}`;
  await withContext((folder) =>
    GenericContainer.fromDockerfile(folder, DOCKERFILE)
      .withTarget(OFFLINE_TARGET)
      .withBuildArgs(baseImage ? { BASE_IMAGE: baseImage } : {})
      .build(image),
  ).catch((error) => {
    const cure = "Can the base image be pulled? `npx immucast image` shows the whole build.";
    throw new RunError(`the image was not built (${messageOf(error)}). ${cure}`);
  });
  return image;
}

const built = new Map<string | undefined, Promise<string>>();

/** The name of an image of this very package. It is built once in a process, and removed after it. */
export function imageOn(baseImage: string | undefined): Promise<string> {
  const image = built.get(baseImage) ?? build(baseImage);
  built.set(baseImage, image);
  image.catch(() => built.delete(baseImage));
  return image;
}
