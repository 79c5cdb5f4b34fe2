// The answers that tell what the plans take of radios and airtime, and what they give each receiver.
import * as z from "zod";
import { named } from "./schemas.js";

const id = z.string();
const delivery = z.number().min(0).max(1);

export const nodeUsage = named(
  "NodeUsage",
  z.object({
    id,
    radios: z.int().min(0).nullable().describe("The most channels that it can use at once; null for no limit"),
    channels: z
      .array(
        z.object({
          channel: z.int().min(0),
          airtime: z.number().min(0).nullable().describe("The share of the time that is busy; null with no capacity"),
        }),
      )
      .describe("Those that the trees of all sessions use here, each of which takes a radio"),
    lossyLinks: z.array(z.object({ node: id, delivery })).describe("Its links that are known to lose packets"),
  }),
);

export const receiverPath = named(
  "ReceiverPath",
  z.object({
    id,
    hops: z.int().min(1),
    delivery: delivery.describe("The share of packets that are expected to arrive"),
  }),
);
