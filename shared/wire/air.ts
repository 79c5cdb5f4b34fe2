import type { PrimaryUser } from "../scenario/scenario.js";
import { channelsField, idField, positionField, positionOf } from "./fields.js";
import { immucast } from "./generated/proto.js";

export function encodeAir(active: readonly PrimaryUser[]): Uint8Array {
  const primaryUsers = active.map((user) => ({
    id: user.id,
    channels: [...user.channels],
    ...(user.covers ? { covers: [...user.covers] } : { position: positionOf(user), range: user.range }),
  }));
  return immucast.v1.Air.encode({ primaryUsers }).finish();
}

export function decodeAir(bytes: Uint8Array): PrimaryUser[] {
  return immucast.v1.Air.decode(bytes).primaryUsers.map((user) => ({
    id: idField(user.id, "primary user's id"),
    channels: channelsField(user.channels),
    active: true,
    ...(user.position ? { ...positionField(user.position), range: user.range ?? 0 } : { covers: user.covers ?? [] }),
  }));
}
