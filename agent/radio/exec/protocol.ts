import * as z from "zod";
import { LIMITS } from "../../../shared/limits.js";
import { excerpt } from "../lines.js";
import type { RadioLink } from "../radio.js";

// Scripts often hold an id such as 7 as a number.
const id = z.union([z.string().min(1).max(LIMITS.idLength), z.int().transform(String)], {
  error: `an id is text of 1 to ${LIMITS.idLength} characters`,
});
const channel = z.int().min(0).max(LIMITS.channelId);
const channels = z
  .array(channel)
  .max(LIMITS.channels)
  .transform((ids) => [...new Set(ids)].sort((a, b) => a - b));
const radios = z
  .int({ error: `write a whole number from 1 to ${LIMITS.channels}` })
  .min(1)
  .max(LIMITS.channels);
const delivery = z.number({ error: "write a share from 0 to 1, such as 0.93" }).min(0).max(1);

const linkPattern = z.object({
  session: id.optional(),
  node: id.optional(),
  channel: channel.optional(),
  direction: z.enum(["in", "out"]).optional(),
});

const programMessage = z.discriminatedUnion(
  "type",
  [
    z.object({
      type: z.literal("sense"),
      channels,
      failed: z.boolean().nullish(),
      radios: radios.nullish(),
      neighbors: z.array(z.object({ id, channels: channels.nullish(), delivery: delivery.nullish() })).optional(),
      neighbours: z.never({ error: 'write "neighbors"' }).optional(),
    }),
    z.object({ type: z.literal("tuned"), seq: z.int() }),
    z.object({
      type: z.literal("error"),
      seq: z.int(),
      message: z.string().nullish(),
      links: z.array(linkPattern).nullish(),
    }),
  ],
  { error: 'write an object whose "type" is "sense", "tuned" or "error"' },
);

export type ProgramMessage = z.output<typeof programMessage>;
/** Stands for every link that agrees with the fields that it has. */
export type LinkPattern = z.output<typeof linkPattern>;

function matches(pattern: LinkPattern, link: RadioLink): boolean {
  return (["session", "node", "channel", "direction"] as const).every(
    (field) => pattern[field] === undefined || pattern[field] === link[field],
  );
}

/** The links that any of the patterns stands for. Both lists may be thousands long. */
export function linksMatching(patterns: readonly LinkPattern[], links: readonly RadioLink[]): RadioLink[] {
  const bySession = new Map<string | undefined, LinkPattern[]>();
  for (const pattern of patterns) {
    const group = bySession.get(pattern.session);
    if (group) group.push(pattern);
    else bySession.set(pattern.session, [pattern]);
  }
  return links.filter((link) =>
    [link.session, undefined].some((session) => bySession.get(session)?.some((pattern) => matches(pattern, link))),
  );
}

/** The message on a line or, as text that continues "The program …", what is wrong with it. */
export function parseMessage(line: string): ProgramMessage | string {
  let json: unknown;
  try {
    json = JSON.parse(line);
  } catch {
    return `printed ${excerpt(line)}, which is not JSON (print one message a line, and all else on standard error)`;
  }
  const result = programMessage.safeParse(json);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  return `printed ${excerpt(line)}, which is not a valid message (${path.length > 0 ? `${path.join(".")}: ` : ""}${message})`;
}

export function tuneLine(seq: number, links: readonly RadioLink[]): string {
  return JSON.stringify({
    type: "tune",
    seq,
    links: links.map(({ session, node, channel, direction }) => ({ session, node, channel, direction })),
  });
}
