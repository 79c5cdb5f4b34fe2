/** Gives a function from an offset in `text` to its line, counted from 1. */
export function lineFinder(text: string): (offset: number) => number {
  let starts: number[] | undefined;
  return (offset) => {
    if (!starts) {
      starts = [0];
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
    }
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}

/** The rest of the line at `offset`, cut short and quoted for a message. */
export function excerptAt(text: string, offset: number): string {
  const excerpt = text.slice(offset, offset + 40).split("\n")[0];
  if (excerpt.trim() !== "") return `\`${excerpt.trim()}\``;
  return text.slice(offset).trim() === "" ? "the end of the file" : "the end of the line";
}
