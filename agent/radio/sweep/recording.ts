import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { constants, createGunzip } from "node:zlib";
import { codeOf, InputError, messageOf } from "../../../shared/errors.js";
import { fileError, nameOf } from "../../../shared/files/text.js";

/** Streams a file, or standard input for `-`, gzipped or not. */
export async function* readRecording(path: string): AsyncGenerator<Buffer> {
  try {
    const chunks: AsyncIterableIterator<Buffer> = (path === "-" ? process.stdin : createReadStream(path))[
      Symbol.asyncIterator
    ]();
    const first = await chunks.next();
    if (first.done) return;
    const whole = (async function* (): AsyncGenerator<Buffer> {
      yield first.value;
      yield* chunks;
    })();
    if (first.value[0] !== 0x1f || first.value[1] !== 0x8b) yield* whole;
    // A gzip file that is still being written has no end yet.
    else yield* pipeline(Readable.from(whole), createGunzip({ finishFlush: constants.Z_SYNC_FLUSH }), () => {});
  } catch (error) {
    if (!codeOf(error)?.startsWith("Z_")) throw fileError("read", nameOf(path), error);
    throw new InputError(`${nameOf(path)} is a damaged gzip file (${messageOf(error)}). Copy it again.`);
  }
}
