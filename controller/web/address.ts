import { useLayoutEffect, useState } from "preact/hooks";

/** What the page's address keeps, so that a view can be bookmarked and survives a reload. */
export interface Address {
  readonly view: "map" | "channels";
  readonly session?: string;
}

function read(): Address {
  const fields = new URLSearchParams(location.hash.slice(1));
  return { view: fields.get("view") === "channels" ? "channels" : "map", session: fields.get("session") ?? undefined };
}

export function linkTo({ view, session }: Address): string {
  return `#${new URLSearchParams(session === undefined ? { view } : { view, session })}`;
}

export function useAddress(): [Address, (change: Partial<Address>) => void] {
  const [address, setAddress] = useState(read);
  useLayoutEffect(() => {
    const follow = (): void => setAddress(read());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  const go = (change: Partial<Address>): void => {
    history.replaceState(null, "", linkTo({ ...read(), ...change }));
    setAddress(read());
  };
  return [address, go];
}
