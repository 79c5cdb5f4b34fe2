/** The user's input is at fault. The message names the cause and the cure; a command exits with status 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** Something that the program needs failed at run time. The message names the cause and the cure; status 1. */
export class RunError extends Error {
  override readonly name: string = "RunError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system or library error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}
