import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { useAddress } from "./address.js";
import type { Connection, Feed } from "./live/connection.js";
import { Gate, Outage } from "./panels/gate.js";
import { Header } from "./panels/header.js";
import { PALETTES, useTheme } from "./theme.js";
import { Workspace } from "./workspace.js";

export function App({ connection }: { connection: Connection }): VNode {
  const [feed, setFeed] = useState<Feed>({ phase: "loading" });
  const [theme, setTheme] = useTheme();
  const [address, go] = useAddress();
  useEffect(() => connection.watch(setFeed), [connection]);
  const { network, phase } = feed;
  return (
    <>
      <Header feed={feed} address={address} theme={theme} onTheme={setTheme} />
      {network ? (
        <main>
          <Outage feed={feed} />
          <Workspace {...{ connection, network, address, go }} live={phase === "live"} palette={PALETTES[theme]} />
        </main>
      ) : (
        <Gate feed={feed} onToken={(token) => connection.unlock(token)} />
      )}
    </>
  );
}
