"""Does an em2c command again and again in one engine, as the Python package does, and prints its warm seconds."""

import json
import statistics
import sys
import tempfile
import time

from em2c._command import Command

UNTIMED, TIMED = 3, 3


def seconds(arguments: list[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        reply = Command("em2c", progress=False).run([*arguments, "--out", folder])
        if reply.status:
            sys.exit(reply.output)
        return time.perf_counter() - began


if __name__ == "__main__":
    times = [seconds(sys.argv[1:]) for _ in range(UNTIMED + TIMED)]
    print(json.dumps({"warm": statistics.median(times[UNTIMED:])}))
