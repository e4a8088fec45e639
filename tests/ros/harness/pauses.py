"""Notices when the whole machine stands still, as a virtual one may for seconds."""

import select
import subprocess
import sys
import time

# Far above what a sleeping process waits for a busy core.
PAUSE = 1.0


class PauseWatch:
    """A process that only sleeps. It shares no lock with DDS or the tests, so neither holds it."""

    def __init__(self):
        self.process = subprocess.Popen(
            [sys.executable, __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
        )

    def count(self):
        """The pauses so far."""
        self.process.stdin.write(b"?")
        return int(self.process.stdout.readline())

    def close(self):
        self.process.communicate()


def answer_until_input_ends():
    pauses, before = 0, time.monotonic()
    while True:
        asked, _, _ = select.select([sys.stdin], [], [], 0.1)
        now = time.monotonic()
        pauses += now - before > PAUSE
        before = now
        if asked:
            if not sys.stdin.buffer.raw.read(1):
                return
            print(pauses, flush=True)


if __name__ == "__main__":
    answer_until_input_ends()
