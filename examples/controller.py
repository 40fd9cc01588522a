#!/usr/bin/env python3
"""A small storage controller. A file stands for the medium, and the evengrid service codes it.

    controller.py URL MEDIUM write FIRST < data
    controller.py URL MEDIUM read FIRST COUNT > data
    controller.py URL MEDIUM scrub FIRST COUNT

docs/controllers.md explains it. It needs only the standard library.
"""

import json
import os
import sys
import time
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

CODE = "n=64&epsilon=0.1&ber=1e-3"
SECTOR_BYTES = 4096
SECTORS = f"{CODE}&scheme=rc-fill&framing=sectors&sector={SECTOR_BYTES}"
ATTEMPTS = 5


class Refusal(Exception):
    """The service's problem document, which has `code`, `detail`, and often `damage`."""

    def __init__(self, problem):
        super().__init__(f"{problem['code']}: {problem['detail']}")
        self.damage = problem.get("damage")


class Controller:
    def __init__(self, url, medium):
        self.url = url
        self.medium = medium
        plan = json.loads(self.call(f"/plan?{SECTORS}")[0])
        self.stored_bytes = plan["schemes"][0]["pagesPerSector"] * plan["pageBytes"]
        self.scrub_level = 3 * plan["correction"]["correct"] // 4

    def call(self, path, body=None):
        """Returns the response's body and headers. A busy service is asked again."""
        request = Request(self.url + path, body, {"Content-Type": "application/octet-stream"})
        for attempt in range(1, ATTEMPTS + 1):
            try:
                with urlopen(request, timeout=60) as response:
                    return response.read(), response.headers
            except HTTPError as error:
                if error.code != 503 or attempt == ATTEMPTS:
                    raise Refusal(json.load(error)) from None
                time.sleep(int(error.headers.get("Retry-After", 1)))

    def load(self, first, count):
        self.medium.seek(first * self.stored_bytes)
        pages = self.medium.read(count * self.stored_bytes)
        if len(pages) < count * self.stored_bytes:
            raise EOFError(f"The medium ends before sector {first + count - 1} does.")
        return pages

    def store(self, first, pages):
        self.medium.seek(first * self.stored_bytes)
        self.medium.write(pages)

    def write(self, first, data):
        self.store(first, self.call(f"/encode?{SECTORS}&firstSector={first}", data)[0])

    def read(self, first, count):
        """A sector that was never written reads as zeros. Any other damage is a refusal."""
        try:
            return self.call(f"/decode?{SECTORS}&firstSector={first}", self.load(first, count))[0]
        except Refusal as refusal:
            if refusal.damage != "erased":
                raise
        if count == 1:
            return bytes(SECTOR_BYTES)
        return b"".join(self.read(sector, 1) for sector in range(first, first + count))

    def scrub(self, sector):
        """Rewrites a sector whose worst codeword is near failing. Returns whether it did."""
        pages = self.load(sector, 1)
        # Decoding comes first, since it has the checksum to confirm the corrections.
        headers = self.call(f"/decode?{SECTORS}&firstSector={sector}", pages)[1]
        is_worn = int(headers["Evengrid-Worst-Codeword"]) >= self.scrub_level
        if is_worn:
            self.store(sector, self.call(f"/repair?{CODE}", pages)[0])
        return is_worn


def scrub_all(controller, sectors):
    """Goes past sectors that are lost or were never written. Returns the exit status."""
    status = 0
    for sector in sectors:
        try:
            if controller.scrub(sector):
                print(f"rewrote {sector}")
        except Refusal as refusal:
            if refusal.damage is None:
                raise
            if refusal.damage != "erased":
                print(f"lost {sector}")
                status = 1
    return status


def main(url, path, action, first, count=0):
    with os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o600), "r+b") as medium:
        controller = Controller(url, medium)
        first, count = int(first), int(count)
        if action == "write":
            controller.write(first, sys.stdin.buffer.read())
        elif action == "read":
            sys.stdout.buffer.write(controller.read(first, count))
        else:
            return scrub_all(controller, range(first, first + count))
    return 0


if __name__ == "__main__":
    numbers = {"write": 1, "read": 2, "scrub": 2}.get(sys.argv[3]) if len(sys.argv) > 4 else None
    if numbers != len(sys.argv) - 4 or not all(map(str.isdecimal, sys.argv[4:])):
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    try:
        sys.exit(main(*sys.argv[1:]))
    except (Refusal, URLError, OSError, EOFError) as failure:
        sys.exit(str(failure))
