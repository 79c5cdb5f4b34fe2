const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$|^0x[\da-f]+$|^0o[0-7]+$/i;

/** The number that `text` spells, or the text itself where the number would print otherwise (`007`, `10.10`). */
export function numberOrText(text: string): number | string {
  const value = Number(text);
  return Number.isFinite(value) && String(value) === text ? value : text;
}

/** Turns a number written as text into the number, and leaves any other value for a schema to judge. */
export function asNumber(value: unknown): unknown {
  return typeof value === "string" && DECIMAL.test(value.trim()) ? Number(value) : value;
}

/** Turns `true`, `yes`, `on` and their opposites, in any case, into booleans, and leaves any other value. */
export function asBoolean(value: unknown): unknown {
  if (typeof value !== "string") return value;
  if (/^(true|yes|on)$/i.test(value.trim())) return true;
  return /^(false|no|off)$/i.test(value.trim()) ? false : value;
}

/** Turns a number or boolean back into the text that was typed, and leaves any other value. */
export function asText(value: unknown): unknown {
  return typeof value === "number" || typeof value === "boolean" ? String(value) : value;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
