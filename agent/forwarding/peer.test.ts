import { expect, onTestFinished, test, vi } from "vitest";
import { Peer } from "./peer.js";

test("a name is looked up now and then, not for each packet, and a failure keeps the last address", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const resolve = vi.fn().mockResolvedValueOnce(["10.0.0.1"]).mockRejectedValueOnce(new Error("down"));
  resolve.mockResolvedValue(["10.0.0.2"]);
  const warn = vi.fn();
  const peer = new Peer("roof", 9, 4, warn, resolve);
  const seen = [];
  for (let ms = 0; ms < 8000; ms += 10) {
    await vi.advanceTimersByTimeAsync(10);
    if (seen.at(-1) !== peer.ips[0]) seen.push(peer.ips[0]);
  }
  expect(seen).toEqual(["10.0.0.1", "10.0.0.2"]);
  expect(resolve).toHaveBeenCalledTimes(3);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("cannot look up roof"));
});

test("addresses are spelled as the socket reports them", () => {
  const warn = vi.fn();
  expect(new Peer("FD00:0:0::07", 9, 6, warn).ips).toEqual(["fd00::7"]);
  expect(new Peer("10.0.0.1", 9, 6, warn).ips).toEqual(["::ffff:10.0.0.1"]);
  expect(warn).not.toHaveBeenCalled();
  expect(new Peer("fd00::7", 9, 4, warn).ips).toEqual([]);
  expect(warn).toHaveBeenCalledOnce();
});
