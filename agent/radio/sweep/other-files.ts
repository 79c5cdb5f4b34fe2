const KINDS: readonly (readonly [RegExp, string])[] = [
  [/^\s*</, "is XML or HTML. Export the scan as CSV"],
  [/^\s*[{[]\s*["{[]/, "is JSON. Export the scan as CSV"],
  [/^PK.{2}/s, "is a workbook or a ZIP archive. Save the scan as CSV"],
  [/^RF Explorer CSV data file/, "is RF Explorer's export of many sweeps. Export a single sweep"],
  [
    /^Frequency;RF level \(%\);/m,
    "is an export of Sennheiser's Wireless Systems Manager. Keep only its frequency, titled kHz, and its level in dB",
  ],
  [
    /^(?=.*(?<![a-z])(?:lat|latitude|x)(?![a-z]))(?=.*(?<![a-z])(?:lon|lng|longitude|y)(?![a-z])).*[,;\t]/im,
    "seems to be a table of positions, which `immucast import` reads",
  ],
  [
    /^(?:"?\d[\d.]*"?(?:[,;\t ]+"?-[\d.]+"?)(?:[,;\t ]+"?-?[\d.]+"?){1,5}[,;\t ]*\r?\n){2}/m,
    "has more than two columns of numbers. Keep only the frequency and one level",
  ],
  [/^(?:"?-\d[\d.]*"?[,;\t ]+"?\d[\d.]*"?\r?\n){2}/m, "has its levels first. Put the frequency in the first column"],
];

/** What a file that measures nothing is instead, as the rest of a sentence that starts with its name. */
export function otherKindOf(text: string): string | undefined {
  const start = text.slice(0, 4096);
  return KINDS.find(([pattern]) => pattern.test(start))?.[1];
}
