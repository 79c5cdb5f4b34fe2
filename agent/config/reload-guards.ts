import { refuseRemoval } from "../../shared/config/guards.js";
import type { RADIO } from "../../shared/config/radio-settings.js";
import { flagOf, type ValuesOf } from "../../shared/config/setting.js";
import type { AGENT, BROKER } from "../../shared/config/settings.js";

type AgentSettings = ValuesOf<typeof AGENT & typeof BROKER & typeof RADIO>;

function usesTls({ nats = "", natsCa, natsCert }: AgentSettings): boolean {
  return /(^|,)\s*tls:\/\//i.test(nats) || natsCa !== undefined || natsCert !== undefined;
}

function logsIn({ nats = "", natsCredentials }: AgentSettings): boolean {
  return nats.includes("@") || natsCredentials !== undefined;
}

/** Throws if an agent's new settings lack a guard that those in force have. */
export function checkAgentGuards(current: AgentSettings, next: AgentSettings): void {
  const dropped = (key: keyof AgentSettings): string | false =>
    current[key] !== undefined && next[key] === undefined && flagOf(key);
  refuseRemoval([
    usesTls(current) && !usesTls(next) && "TLS to the broker",
    dropped("natsCa"),
    dropped("natsCert"),
    logsIn(current) && !logsIn(next) && "the credentials for the broker",
    current.channel.length > 0 && next.channel.length === 0 && "the --channel limit",
    dropped("radios"),
    // The default may be shorter, and would cut short the hold-offs that are running.
    dropped("holdOff"),
    // Without these, a full band reads as free, and a radio program's last report holds for ever.
    current.radio === "sweep" && next.radio === "sweep" && dropped("floor"),
    current.radio === "exec" && next.radio === "exec" && dropped("staleAfter"),
  ]);
}
