import { LIMITS } from "../limits.js";
import { LOG_LEVELS } from "../log/levels.js";
import { idSchema } from "../scenario/schema.js";
import { choice, integer, list, number, optional, path, seconds, text, textSchema, toggle, unset } from "./setting.js";

const tokenSchema = textSchema.refine((token) => /^[\x21-\x7e]+$/.test(token), "must be visible ASCII with no spaces");

export const API_TOKEN = {
  apiToken: {
    ...optional("TOKEN", "the API's bearer token; prefer the variable, since other users can see flags", tokenSchema),
    secret: true,
  },
};

/** For everything that connects to the broker. */
export const BROKER = {
  nats: {
    ...optional(
      "URL",
      "the broker's URL, or a cluster's URLs separated by commas (default: nats://127.0.0.1:4222)",
      textSchema,
    ),
    secret: true,
  },
  natsCredentials: path("FILE", "a file with an nkey seed, or a .creds file, to log in to the broker"),
  natsCa: path("FILE", "the certificate authority that signed the broker's certificate; turns TLS on"),
  natsCert: path("FILE", "a client certificate for the broker"),
  natsKey: path("FILE", "the private key of the client certificate"),
  network: {
    ...text("NAME", "the network's name, which separates it from others on the same broker", "default"),
    schema: idSchema,
  },
};

export const DEFAULT_BROKER = "nats://127.0.0.1:4222";

/** For the controller and the agents alike. */
export const DAEMON = {
  scenario: path("FILE", "the scenario file"),
  heartbeat: seconds(
    "how often an agent reports when nothing changes; give the controller and agents the same value",
    1,
    0.01,
  ),
  logLevel: choice("LEVEL", "the lowest level that is logged", LOG_LEVELS, "info"),
  healthFile: path(
    "FILE",
    "a file for health checks, rewritten every 2 s with `ok` or with what is wrong with the broker or its store",
  ),
};

export const CONTROLLER = {
  httpHost: text("HOST", "the address of the API and the console; any but loopback needs --api-token", "127.0.0.1"),
  httpPort: integer("N", "the port of the API and the console; 0 picks a free one", 8420, 0, 65535),
  ...API_TOKEN,
  allowUnauthenticated: toggle("allow an --http-host other than loopback without a token"),
  allowedHost: list(
    "NAME",
    "another name to accept in the Host and Origin headers, such as a proxy's; repeatable",
    textSchema,
  ),
  simulate: toggle("tell simulated radios which channels are free, and play the scenario's timeline"),
  hidePrimaryUsers: toggle("keep the scenario's primary users from the planner, which must learn them"),
  algorithm: choice(
    "NAME",
    "the strongest planning algorithm to use",
    ["shortest", "greedy", "fast", "exact", "paper-ilp"],
    "exact",
  ),
  retune: choice(
    "WHEN",
    "whether a better plan may interrupt a stream to change a radio's channel",
    ["better", "never"],
    "better",
  ),
  idle: seconds(
    "how long a session must be unchanged before the planner tries to prove its tree optimal and to lower its total load",
    2,
  ),
  exactLimit: seconds("the time limit of one run of `exact` or `paper-ilp` on a session", 30, 0.01),
  schedule: text(
    "CRON",
    "when to run a long search on sessions that are not proven optimal; empty for never",
    "*/15 * * * *",
  ),
  scheduledLimit: seconds("the time limit of each search that --schedule starts", 300, 0.01),
  offlineAfter: seconds(
    "how long a node may be silent before it counts as offline; at least twice --heartbeat",
    5,
    0.05,
  ),
  lease: seconds(
    "how long agents keep transmitting without hearing from a controller; at least twice --heartbeat",
    60,
    0.1,
  ),
  drain: seconds("how long an old tree keeps running after a better one is acknowledged", 0.2),
  backOff: seconds("the first wait before a refused or dead link is tried again; it doubles up to 5 minutes", 5, 0.01),
  flapHalfLife: seconds(
    "the half-life of the penalty that makes the planner avoid a link that keeps failing; 0 for no penalty",
    30,
  ),
  maxHeartbeatRate: number(
    "PER_SECOND",
    "the total rate of heartbeats above which agents are told to send them less often",
    1000,
    0.01,
    1e9,
  ),
  reportRate: number("PER_SECOND", "reports from one node above this rate are dropped", 100, 1, 1e6),
  sightingWindow: unset(
    seconds(
      "nearby nodes that lose a channel within this time are taken to see one primary user (default: 0.25 if simulated, else 2)",
      2,
      0.01,
    ),
  ),
  maxLearned: integer(
    "N",
    "the most learned primary users to keep; 0 turns learning off",
    1000,
    0,
    LIMITS.primaryUsers,
  ),
  forgetLearned: number(
    "SECONDS",
    "a learned primary user is forgotten if it is not seen for this long",
    604_800,
    0.01,
    1e10,
  ),
  replicas: unset(
    integer("N", "how many brokers keep a copy of a newly created store (default: 3 on a cluster, else 1)", 1, 1, 5),
  ),
};

export const AGENT = {
  id: list("ID", "the id of the node to run; repeat it to run several simulated nodes", idSchema),
  all: toggle("run every node of the scenario"),
  holdOff: unset(
    seconds("how long a channel must be free again before it is used (default: 0 for sim and wifi, else 30)", 30),
  ),
  stateDir: path(
    "DIR",
    "the folder that keeps hold-off times across restarts (default: $STATE_DIRECTORY, or ~/.local/state/immucast)",
  ),
};

export const UP = {
  dataDir: path("DIR", "the folder for the broker's files, which hold all stored state (default: a temporary folder)"),
  processes: unset(
    integer("N", "how many processes share the agents (default: one for each CPU, at most 8)", 1, 1, LIMITS.nodes),
  ),
};

export const TIMED_RUN = {
  duration: unset(seconds("stop this long after every agent is online, and print a summary", 1, 0.01)),
  meanOn: unset(
    seconds("switch primary users on and off at random; this is the mean time that each stays on", 1, 0.01),
  ),
  meanOff: unset(seconds("the mean time that a randomly switched primary user stays off", 1, 0.01)),
  seed: unset(
    integer(
      "N",
      "the seed for switching primary users at random (default: the scenario's, or 1)",
      1,
      0,
      Number.MAX_SAFE_INTEGER,
    ),
  ),
};
