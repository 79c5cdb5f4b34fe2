// Protobuf decodes almost any bytes. These checks turn its loose fields into ones that the cores can trust.
import { LIMITS } from "../limits.js";
import type { Placed } from "../scenario/scenario.js";
import type { immucast } from "./generated/proto.js";

export function idField(value: string | null | undefined, name: string): string {
  if (!value) throw new Error(`its ${name} is empty`);
  if (value.length > LIMITS.idLength && [...value].length > LIMITS.idLength) {
    throw new Error(`its ${name} is longer than the limit of ${LIMITS.idLength} characters`);
  }
  return value;
}

export function countField(value: number | { toNumber(): number } | null | undefined, name: string): number {
  const count = typeof value === "number" ? value : (value?.toNumber() ?? 0);
  if (!Number.isSafeInteger(count)) throw new Error(`its ${name} is above 2^53`);
  return count;
}

export function shareField(value: number, name: string): number {
  if (!(value >= 0 && value <= 1)) throw new Error(`its ${name} is ${value}, which is not a share from 0 to 1`);
  return value;
}

export function listField<T>(items: T[] | null | undefined, limit: number, name: string): T[] {
  if (items && items.length > limit) throw new Error(`it lists more than the limit of ${limit} ${name}`);
  return items ?? [];
}

export function channelField(value: number | null | undefined): number {
  if ((value ?? 0) > LIMITS.channelId) throw new Error(`channel ${value} is above the limit of ${LIMITS.channelId}`);
  return value ?? 0;
}

/** Ascending and distinct. */
export function channelsField(values: number[] | null | undefined): number[] {
  const channels = listField(values, LIMITS.channels, "channels").map(channelField);
  const tidy = channels.every((channel, i) => i === 0 || channels[i - 1] < channel);
  return tidy ? channels : [...new Set(channels)].sort((a, b) => a - b);
}

/** An impossible position reads as none. */
export function positionField(position: immucast.v1.IPosition | null | undefined): Placed {
  const within = (value: number | null | undefined, limit: number): value is number =>
    typeof value === "number" && Math.abs(value) <= limit;
  const { x, y, lat, lon } = position ?? {};
  if (within(x, 1e12) && within(y, 1e12)) return { x, y };
  return within(lat, 90) && within(lon, 180) ? { lat, lon } : {};
}

/** Just the position of something placed. */
export function positionOf({ x, y, lat, lon }: Placed): Placed {
  return positionField({ x, y, lat, lon });
}
