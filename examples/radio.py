#!/usr/bin/env python3
"""A radio for `immucast agent --radio exec --command "python3 radio.py a.json"`.

It senses whatever a.json says, such as {"channels": [1, 2], "neighbors": [{"id": "b"}]},
and adds each new set of links to a.tuned.jsonl. For real hardware, rewrite sense() and tune().
"""

import json
import queue
import signal
import sys
import threading
import time
from pathlib import Path

if len(sys.argv) != 2:
    sys.exit(__doc__)
AIR = Path(sys.argv[1])


def sense() -> dict:
    """The channels that are free now, the nodes within reach, and how many channels can be used at once."""
    air = json.loads(AIR.read_bytes())
    return {"channels": air["channels"], "neighbors": air.get("neighbors", []), "radios": air.get("radios")}


def tune(links: list) -> None:
    """Run exactly these links and stop all others. Raise an exception to refuse."""
    with AIR.with_suffix(".tuned.jsonl").open("a") as record:
        print(json.dumps(links), file=record)


def say(**message: object) -> None:
    print(json.dumps(message), flush=True)


def sense_patiently() -> dict:
    try:
        return sense()
    except (OSError, ValueError):
        time.sleep(0.2)  # An editor may be halfway through saving the file.
    try:
        return sense()
    except (OSError, ValueError) as error:
        sys.exit(f"cannot read {AIR}: {error}")


def listen(requests: queue.SimpleQueue) -> None:
    for line in open(sys.stdin.fileno(), encoding="utf-8"):
        requests.put(json.loads(line))
    requests.put(None)


def main() -> None:
    requests: queue.SimpleQueue = queue.SimpleQueue()
    threading.Thread(target=listen, args=(requests,), daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: requests.put(None))
    running = None
    try:
        while True:
            say(type="sense", **sense_patiently())
            try:
                request = requests.get(timeout=0.1)
            except queue.Empty:
                continue
            if request is None:
                return
            if request["type"] != "tune":
                continue
            try:
                if request["links"] != running:
                    tune(request["links"])
                    running = request["links"]
                say(type="tuned", seq=request["seq"])
            except Exception as error:
                say(type="error", seq=request["seq"], message=str(error))
    finally:
        if running:
            tune([])  # Never leave the transmitter on.


main()
