import { VERSION } from "../../shared/package.js";

/** What `immucast image` builds, and `immucast compose` runs. */
export const IMAGE = `immucast:${VERSION.replace("+", "_")}`;

/** The Alpine variant has a shell, with which a Compose file writes the broker's configuration. */
export const BROKER_IMAGE = "nats:2.14-alpine";

/** Where a container finds the scenario. The reader tells the format from the content. */
export const SCENARIO_IN_CONTAINER = "/etc/immucast/scenario";
export const HTTP_PORT_IN_CONTAINER = 8420;
