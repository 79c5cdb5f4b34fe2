type Shelf = "localStorage" | "sessionStorage";

// A browser that blocks site data throws on any use of storage. The console then works, but forgets on a reload.

export function recall(shelf: Shelf, name: string): string | undefined {
  try {
    return window[shelf].getItem(`immucast.${name}`) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(shelf: Shelf, name: string, value: string): void {
  try {
    window[shelf].setItem(`immucast.${name}`, value);
  } catch {}
}
