#!/usr/bin/env python3
"""A small immucast agent, which follows docs/protocol.md.

Its radio is imaginary: it prints the links that it would run. Type "take 1" to let a primary user take
channel 1, and "give 1" to give the channel back.

It leaves out packet forwarding, link checks, probes, longer heartbeats, a limit on radios, and the hold-off
before a channel is used again. It speaks just enough NATS to need no library for it: it has no TLS or
credentials, and exits when it loses the broker. A real agent would use nats-py, and reconnect.
"""

from __future__ import annotations

import argparse
import math
import os
import random
import re
import select
import signal
import socket
import sys
import time
import uuid
from collections.abc import Iterator

try:
    from google.protobuf.message import DecodeError, Message
except ImportError:
    sys.exit(f"{sys.executable} has no protobuf module. Install it with pip, or use a Python that has it.")
try:
    from immucast.v1 import control_pb2 as pb
except ImportError as error:
    sys.exit(
        f"Cannot load the generated messages ({error}). In immucast's folder, run:\n"
        "protoc --proto_path=proto --python_out=examples proto/immucast/v1/*.proto"
    )

HEARTBEAT_SECONDS = 1.0
REPORTS_REMEMBERED = 256


def log(text: str) -> None:
    print(text, file=sys.stderr)


def token(name: str) -> str:
    """A network's name or a node's id, as it is written in a subject."""
    return re.sub(rb"[^A-Za-z0-9_-]", lambda byte: b"=%02X" % byte[0][0], name.encode()).decode()


class Broker:
    """A connection to a NATS server. Every failure is an OSError."""

    def __init__(self, address: tuple[str, int]) -> None:
        self.socket = socket.create_connection(address, timeout=2)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.unread = self.socket.recv(65536)
        if not self.unread.startswith(b"INFO "):
            raise ConnectionError("it is not a NATS server")
        self.socket.sendall(b'CONNECT {"verbose":false}\r\n')

    def subscribe(self, subject: str) -> None:
        self.socket.sendall(f"SUB {subject} 1\r\n".encode())

    def publish(self, subject: str, payload: bytes) -> None:
        self.socket.sendall(f"PUB {subject} {len(payload)}\r\n".encode() + payload + b"\r\n")

    def receive(self) -> Iterator[tuple[str, bytes]]:
        """Reads once from the socket, and yields the subject and payload of each complete message."""
        data = self.socket.recv(65536)
        if not data:
            raise ConnectionError("it closed the connection")
        self.unread += data
        while b"\r\n" in self.unread:
            line, rest = self.unread.split(b"\r\n", 1)
            if line.startswith(b"MSG "):  # MSG SUBJECT SID [REPLY-TO] SIZE
                words = line.decode().split()
                size = int(words[-1])
                if len(rest) < size + 2:
                    return
                yield words[1], rest[:size]
                rest = rest[size + 2 :]
            elif line == b"PING":
                self.socket.sendall(b"PONG\r\n")
            elif line.startswith(b"-ERR"):
                raise ConnectionError(f"it answered {line.decode()}")
            self.unread = rest


class Agent:
    def __init__(self, broker: Broker, network: str, node: str, channels: list[int], neighbors: list[str]) -> None:
        self.broker = broker
        self.node = node
        self.channels = set(channels)
        self.taken: set[int] = set()
        self.neighbors = sorted(set(neighbors))
        self.boot = uuid.uuid4().hex[:16]
        self.started_at = time.monotonic()
        self.seq = 0
        self.report_sent_at: dict[int, float] = {}
        self.report_due_at = self.started_at
        self.lease_ends_at = -math.inf
        self.assignment = pb.Assignment()
        self.applied = pb.Applied()
        self.up_subject = f"immucast.v1.{token(network)}.up.{token(node)}"
        broker.subscribe(f"immucast.v1.{token(network)}.down.{token(node)}.*")

    def send(self, kind: str, message: Message) -> None:
        self.broker.publish(f"{self.up_subject}.{kind}", message.SerializeToString())

    def report(self) -> None:
        now = time.monotonic()
        self.seq += 1
        self.report_sent_at[self.seq] = now
        if len(self.report_sent_at) > REPORTS_REMEMBERED:
            del self.report_sent_at[min(self.report_sent_at)]
        self.report_due_at = now + HEARTBEAT_SECONDS * random.uniform(0.75, 1)
        report = pb.Report(
            node=self.node,
            boot=self.boot,
            seq=self.seq,
            uptime_ms=round((now - self.started_at) * 1000),
            channels=sorted(self.channels - self.taken),
            neighbors=[pb.Neighbor(id=neighbor) for neighbor in self.neighbors],
            applied=self.applied,
        )
        self.send("report", report)

    def apply(self) -> bool:
        """Runs those assigned links that may run now. Returns whether `applied` has changed."""
        expired = self.assignment.epoch > 0 and time.monotonic() >= self.lease_ends_at
        applied = pb.Applied(epoch=self.assignment.epoch, version=self.assignment.version, lease_expired=expired)
        for route in self.assignment.routes:
            running = pb.Route(session=route.session, source=route.source, receiver=route.receiver)
            for downstream, hops in ((False, route.upstream), (True, route.downstream)):
                for hop in hops:
                    link = {"node": hop.node, "channel": hop.channel}
                    if refusal := self.refusal(hop):
                        applied.refused.add(session=route.session, downstream=downstream, **link, **refusal)
                    elif not expired:
                        (running.downstream if downstream else running.upstream).add(backup=hop.backup, **link)
            if running.upstream or running.downstream:
                applied.routes.append(running)
        if list(applied.routes) != list(self.applied.routes):
            tune(list(applied.routes))
        changed = applied != self.applied
        self.applied = applied
        return changed

    def refusal(self, hop: pb.Hop) -> dict[str, int | str] | None:
        if hop.channel not in self.channels - self.taken:
            return {"cause": pb.REFUSAL_CAUSE_CHANNEL_TAKEN, "reason": f"channel {hop.channel} is not free"}
        if hop.node not in self.neighbors:
            return {"cause": pb.REFUSAL_CAUSE_NOT_NEIGHBOR, "reason": f"{hop.node} is not a neighbour"}
        return None

    def extend_lease(self, message: pb.Assignment | pb.Renewal) -> None:
        sent_at = self.report_sent_at.get(message.seq, -math.inf)
        self.lease_ends_at = max(self.lease_ends_at, sent_at + message.lease_ms / 1000)

    def on_message(self, kind: str, payload: bytes) -> None:
        kinds = {"assignment": pb.Assignment, "renewal": pb.Renewal, "clash": pb.Clash}
        if kind not in kinds:
            return
        try:
            message = kinds[kind].FromString(payload)
        except DecodeError:
            log(f"Ignored a malformed {kind}.")
            return
        if message.boot != self.boot:
            return
        if kind == "clash":
            log(f"Another agent already has the id {self.node}. Give each agent an --id of its own.")
            self.lease_ends_at = -math.inf
            self.report_sent_at.clear()
            return
        offered, held = (message.epoch, message.version), (self.assignment.epoch, self.assignment.version)
        if kind == "renewal" and offered == held:
            self.extend_lease(message)
        elif kind == "assignment" and offered >= held:
            if offered > held:
                self.assignment = message
            self.extend_lease(message)
            self.apply()
            self.seq += 1
            self.send("ack", pb.Acknowledgement(node=self.node, boot=self.boot, seq=self.seq, applied=self.applied))

    def on_command(self, line: str) -> None:
        command = re.fullmatch(r"(take|give)\s+([0-9]{1,10})", line.strip())
        if not command or int(command[2]) not in self.channels:
            log(f'Cannot do {line.strip()!r}. Type "take N" or "give N", where N is one of {sorted(self.channels)}.')
            return
        (self.taken.add if command[1] == "take" else self.taken.discard)(int(command[2]))
        self.apply()  # Leave the channel before telling anyone.
        self.report()

    def run(self) -> None:
        inputs = [self.broker.socket, sys.stdin]
        typed = b""
        while True:
            if self.apply() or time.monotonic() >= self.report_due_at:
                self.report()
            has_lease = self.assignment.epoch > 0 and not self.applied.lease_expired
            wake_at = min(self.report_due_at, self.lease_ends_at if has_lease else math.inf)
            ready, _, _ = select.select(inputs, [], [], max(0, wake_at - time.monotonic()))
            if sys.stdin in ready:
                # Unbuffered, since select() cannot see the lines that wait in Python's buffer.
                data = os.read(sys.stdin.fileno(), 4096)
                if not data:
                    inputs.remove(sys.stdin)
                *lines, typed = (typed + (data or b"\n")).split(b"\n")
                for line in filter(bytes.strip, lines):
                    self.on_command(line.decode(errors="replace"))
            if self.broker.socket in ready:
                for subject, payload in self.broker.receive():
                    self.on_message(subject.rsplit(".", 1)[1], payload)


def tune(routes: list[pb.Route]) -> None:
    """Runs exactly these links and stops all others. For real hardware, rewrite this."""
    links = [f"{route.session} from {hop.node} on {hop.channel}" for route in routes for hop in route.upstream]
    links += [f"{route.session} to {hop.node} on {hop.channel}" for route in routes for hop in route.downstream]
    print("links:", ", ".join(links) or "none", flush=True)


def identifier(text: str) -> str:
    if not 1 <= len(text) <= 128:
        raise argparse.ArgumentTypeError(f"{text!r} must be 1 to 128 characters long")
    return text


def channel(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**31:
        raise argparse.ArgumentTypeError(f"{text!r} is not a channel. Give one whole number from 0 to 2147483647")
    return int(text)


def broker_address(text: str) -> tuple[str, int]:
    match = re.fullmatch(r"nats://([\w-]{1,63}(?:\.[\w-]{1,63})*):([0-9]{1,5})", text, re.ASCII)
    if not match or int(match[2]) > 65535:
        raise argparse.ArgumentTypeError("expected nats://HOST:PORT, with no credentials")
    return match[1], int(match[2])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--id", type=identifier, required=True, help="this node's id")
    parser.add_argument("--channel", type=channel, action="append", required=True, help="a channel it can use; repeats")
    parser.add_argument("--neighbor", type=identifier, action="append", default=[], help="a node it hears; repeats")
    parser.add_argument("--network", type=identifier, default="default", help="default: %(default)s")
    parser.add_argument("--nats", type=broker_address, default="nats://127.0.0.1:4222", help="default: %(default)s")
    args = parser.parse_args()

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        agent = Agent(Broker(args.nats), args.network, args.id, args.channel, args.neighbor)
        try:
            agent.run()
        except KeyboardInterrupt:
            pass
        finally:
            tune([])  # Never leave the transmitter on.
        agent.send("goodbye", pb.Goodbye(node=agent.node, boot=agent.boot))
    except OSError as error:
        host, port = args.nats
        advice = "Check --nats, and that the broker runs and needs neither TLS nor credentials."
        sys.exit(f"Cannot use the broker at {host}:{port}: {error}. {advice}")


if __name__ == "__main__":
    main()
