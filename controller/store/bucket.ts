import { createHash } from "node:crypto";
import { messageOf, RunError } from "../../shared/errors.js";
import type { Bus } from "../../shared/transport/bus.js";
import { headers, type NatsConnection, NatsError } from "../../shared/transport/nats.js";

/** Short, so that a request lost in a cluster's election is soon made again. */
const TIMEOUT_MS = 800;
const SLOW_TIMEOUT_MS = 5000;
const READS_AT_ONCE = 64;
const JETSTREAM = { noMessage: 10037, noStream: 10059, wrongSequence: 10071 };
/** Electing a leader, or still busy with the same write or one to the same key. */
const TRY_AGAIN: readonly number[] = [10008, 10158, 10164];

export class StoreError extends RunError {
  /**
   * `fenced`: another has written since. `missing`: there is no such bucket. `refused`: the broker said no.
   * `unsure`: no answer came, so a write may or may not have been stored.
   */
  constructor(
    readonly kind: "fenced" | "missing" | "refused" | "unsure",
    message: string,
  ) {
    super(message);
  }
}

function storeError(error: unknown): StoreError {
  if (error instanceof StoreError) return error;
  const nats = error instanceof NatsError ? error : undefined;
  const code = nats?.api_error?.err_code;
  if (code === JETSTREAM.wrongSequence) return new StoreError("fenced", "another controller has taken the lead.");
  if (code === JETSTREAM.noStream) return new StoreError("missing", "the broker's store has been emptied.");
  if (nats?.code === "MAX_PAYLOAD_EXCEEDED") {
    return new StoreError("refused", "the record is larger than the broker's max_payload. Raise that, or store less.");
  }
  if (code !== undefined && !TRY_AGAIN.includes(code)) {
    return new StoreError("refused", `the broker's store refused: ${nats?.api_error?.description}.`);
  }
  if (code === undefined && nats?.code === "503") {
    return new StoreError("unsure", "JetStream does not answer on the broker. Start it as `nats-server -js`.");
  }
  return new StoreError("unsure", `the broker's store does not answer (${messageOf(error)}).`);
}

export function bucketNameOf(network: string): string {
  if (/^[\w-]{1,64}$/.test(network)) return `immucast_${network}`;
  return `immucast-${createHash("sha256").update(network).digest("hex")}`;
}

export interface Entry {
  readonly seq: number;
  /** Undefined once deleted. */
  readonly text: string | undefined;
  /** The `id` of the write that made it. */
  readonly writeId: string;
}

/** The sequence number that the whole bucket, or else just the key, must be at for a write to go through. */
export type Expectation = { readonly lastSequence: number } | { readonly lastSubjectSequence: number };

/**
 * One network's JetStream KV bucket. It is used through its stream, since only that can make a write depend on the
 * whole bucket, and reads from the stream's leader without a consumer. Every method rejects with a StoreError.
 */
export class Bucket {
  readonly name: string;
  private readonly stream: string;
  private readonly prefix: string;

  /** With 0 `replicas`, a new bucket has three on a cluster and otherwise one. */
  constructor(
    private readonly bus: Bus,
    network: string,
    private readonly replicas: number,
  ) {
    this.name = bucketNameOf(network);
    this.stream = `KV_${this.name}`;
    this.prefix = `$KV.${this.name}.`;
  }

  create(): Promise<void> {
    return this.attempt(async (connection) => {
      const replicas = this.replicas || (connection.info?.cluster ? 3 : 1);
      try {
        await connection.jetstream({ timeout: SLOW_TIMEOUT_MS }).views.kv(this.name, { history: 1, replicas });
      } catch (error) {
        const { kind, message } = storeError(error);
        throw new StoreError(
          kind,
          `${message}${replicas > 1 ? " With fewer than three servers, set --replicas." : ""}`,
        );
      }
    });
  }

  read(key: string, timeout: number = TIMEOUT_MS): Promise<Entry | undefined> {
    return this.attempt(async (connection) => {
      const { streams } = await connection.jetstreamManager({ checkAPI: false, timeout });
      try {
        const message = await streams.getMessage(this.stream, { last_by_subj: this.prefix + key });
        const text = message.header.has("KV-Operation") ? undefined : message.string();
        return { seq: message.seq, text, writeId: message.header.get("Nats-Msg-Id") };
      } catch (error) {
        if (error instanceof NatsError && error.api_error?.err_code === JETSTREAM.noMessage) return undefined;
        throw error;
      }
    });
  }

  lastSequence(): Promise<number> {
    return this.attempt(async (connection) => {
      const { streams } = await connection.jetstreamManager({ checkAPI: false, timeout: TIMEOUT_MS });
      return (await streams.info(this.stream)).state.last_seq;
    });
  }

  readAll(): Promise<Map<string, string>> {
    return this.attempt(async (connection) => {
      const { streams } = await connection.jetstreamManager({ checkAPI: false, timeout: SLOW_TIMEOUT_MS });
      const { state } = await streams.info(this.stream, { subjects_filter: `${this.prefix}>` });
      const keys = Object.keys(state.subjects ?? {}).map((subject) => subject.slice(this.prefix.length));
      const found: (Entry & { key: string })[] = [];
      for (let i = 0; i < keys.length; i += READS_AT_ONCE) {
        const some = keys.slice(i, i + READS_AT_ONCE);
        const entries = await Promise.all(some.map((key) => this.read(key, SLOW_TIMEOUT_MS)));
        found.push(...entries.flatMap((entry, at) => (entry ? [{ ...entry, key: some[at] }] : [])));
      }
      found.sort((a, b) => a.seq - b.seq);
      return new Map(found.flatMap(({ key, text }) => (text === undefined ? [] : [[key, text]])));
    });
  }

  /** Gives the write's sequence number. A repeat is never stored twice, but some servers call it `fenced`. */
  write(key: string, text: string | undefined, expect: Expectation, id: string): Promise<number> {
    return this.attempt(async (connection) => {
      const marks = headers();
      if (text === undefined) marks.set("KV-Operation", "DEL");
      const options = { expect, msgID: id, headers: marks, timeout: TIMEOUT_MS, retries: 1 };
      const { seq } = await connection.jetstream().publish(this.prefix + key, text ?? "", options);
      if (text === undefined) this.sweep(key, seq).catch(() => undefined);
      return seq;
    });
  }

  /** Delete markers would pile up for ever. One that is left behind does no harm. */
  private sweep(key: string, seq: number): Promise<void> {
    return this.attempt(async (connection) => {
      const { streams } = await connection.jetstreamManager({ checkAPI: false });
      await streams.purge(this.stream, { filter: this.prefix + key, seq: seq + 1 });
    });
  }

  private async attempt<T>(action: (connection: NatsConnection) => Promise<T>): Promise<T> {
    const { problem, connection } = this.bus;
    if (problem !== undefined || !connection) throw new StoreError("unsure", problem ?? "not connected.");
    try {
      return await action(connection);
    } catch (error) {
      throw storeError(error);
    }
  }
}
