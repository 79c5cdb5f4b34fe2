import type { Report } from "../../shared/wire/messages.js";

interface Boot {
  readonly id: string;
  /** On our clock, from the uptime in its first report. */
  readonly startedAt: number;
  seq: number;
  heardAt: number;
  standing: "owner" | "displaced" | "refused" | "gone";
  /** When it was displaced, and how many newer reports it has sent since. */
  displacedAt: number;
  reportsSince: number;
}

/** `first`: a boot never seen before has taken the id. `regained`: one seen before has taken it back. */
export type Verdict = "owner" | "first" | "regained" | "stale" | "clash";

const BOOTS_REMEMBERED = 16;

/**
 * Decides which run of an agent speaks for a node id. A new boot is a restart until shown otherwise, so it is accepted
 * at once. If the boot that it displaced keeps reporting, two agents share the id, and the older one has it.
 */
export class Boots {
  private readonly known = new Map<string, Boot>();
  private owner: Boot | undefined;

  isOwner(boot: string): boolean {
    return this.owner?.id === boot && this.owner.standing === "owner";
  }

  judge(report: Report, ownerOnline: boolean, now: number, heartbeatMs: number): Verdict {
    const boot = this.known.get(report.boot);
    if (!boot) {
      this.crown(this.remember(report.boot, now - report.uptimeMs, report.seq, now), "displaced", now);
      return "first";
    }
    if (boot.standing === "gone" || report.seq <= boot.seq) return "stale";
    boot.seq = report.seq;
    boot.heardAt = now;
    if (boot.standing === "owner") return "owner";

    // A dead boot's last reports may arrive late, but they do not keep coming.
    const displaced = boot.standing === "displaced";
    if (displaced && (++boot.reportsSince < 2 || now - boot.displacedAt < 2 * heartbeatMs)) return "stale";
    const rival = ownerOnline ? this.owner : undefined;
    if (rival && (!displaced || (rival.startedAt < boot.startedAt && now - rival.heardAt <= heartbeatMs))) {
      boot.standing = "refused";
      return "clash";
    }
    this.crown(boot, "refused", now);
    return "regained";
  }

  /** True if it was the owner that left. Nothing that this boot said earlier counts any more. */
  leave(id: string, now: number): boolean {
    const owned = this.isOwner(id);
    (this.known.get(id) ?? this.remember(id, now, 0, now)).standing = "gone";
    return owned;
  }

  private crown(boot: Boot, loserBecomes: "displaced" | "refused", now: number): void {
    if (this.owner?.standing === "owner") {
      this.owner.standing = loserBecomes;
      this.owner.displacedAt = now;
      this.owner.reportsSince = 0;
    }
    boot.standing = "owner";
    this.owner = boot;
  }

  private remember(id: string, startedAt: number, seq: number, now: number): Boot {
    if (this.known.size >= BOOTS_REMEMBERED) {
      const others = [...this.known.values()].filter((boot) => boot !== this.owner);
      this.known.delete(others.reduce((a, b) => (b.heardAt < a.heardAt ? b : a)).id);
    }
    const boot: Boot = { id, startedAt, seq, heardAt: now, standing: "displaced", displacedAt: now, reportsSince: 0 };
    this.known.set(id, boot);
    return boot;
  }
}
