#!/usr/bin/env python3
"""Stores a file on a simulated crossbar chip, reads its conductances, and gets the file back.

    crossbar.py URL FILE [CHIP.npy] > copy

URL is that of the evengrid service. CHIP.npy receives the bits that were written to the chip.
docs/readings.md explains readings. It needs numpy and the standard library.
"""

import io
import json
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import numpy as np

# The chip is 4 x 4 tiles, and each tile is a page. A line of a tile has at most 16 ones in its 64
# cells, so a line of the chip has at most 64 in its 256: the chip keeps p = 1/4 as a whole.
TILE, ACROSS = 64, 4
SIDE = TILE * ACROSS
CODE = f"n={TILE}&p=1/4&parity=pages&ber=5e-3"
NPY = "application/x-npy"
BYTES = "application/octet-stream"

SHORTED_SHARE = 0.015


def post(url, body, content_type, accept):
    request = Request(url, body, {"Content-Type": content_type, "Accept": accept})
    with urlopen(request, timeout=60) as response:
        return response.read(), response.headers


def write_chip(url, data):
    """The bits of the chip. Tiles that the file does not need stay erased, as zeros."""
    pages = np.load(io.BytesIO(post(f"{url}/encode?{CODE}", data, BYTES, NPY)[0]))
    if len(pages) > ACROSS**2:
        sys.exit(f"The file needs {len(pages)} tiles, and the chip has {ACROSS**2}.")
    tiles = np.zeros((ACROSS**2, TILE, TILE), np.uint8)
    tiles[: len(pages)] = pages
    return tiles.reshape(ACROSS, ACROSS, TILE, TILE).swapaxes(1, 2).reshape(SIDE, SIDE)


def measure(chip, random):
    """Siemens. Ones lie near 95 uS, zeros have a long tail, and a short conducts best of all."""
    ones = random.lognormal(np.log(95e-6), 0.08, chip.shape)
    zeros = random.lognormal(np.log(3e-6), 0.9, chip.shape)
    shorts = random.uniform(150e-6, 350e-6, chip.shape)
    is_shorted = random.random(chip.shape) < SHORTED_SHARE
    return np.where(is_shorted, shorts, np.where(chip, ones, zeros))


def read_chip(url, conductances):
    """The file, and the headers that say what the service found. It is told no threshold."""
    tiles = conductances.reshape(ACROSS, TILE, ACROSS, TILE).swapaxes(1, 2).reshape(-1, TILE, TILE)
    body = io.BytesIO()
    np.save(body, tiles)
    return post(f"{url}/decode?{CODE}&readings=true", body.getvalue(), NPY, BYTES)


def main(url, path, chip_path=None):
    chip = write_chip(url, Path(path).read_bytes())
    if chip_path:
        np.save(chip_path, chip)
    data, headers = read_chip(url, measure(chip, np.random.default_rng(1)))
    sys.stdout.buffer.write(data)
    print(
        f"At most {chip.sum(1).max()} ones in a row, and {chip.sum(0).max()} in a column.",
        f"Ones read {headers['Evengrid-Ones']}, with the threshold at",
        f"{1e6 * float(headers['Evengrid-Threshold']):.0f} uS.",
        f"{headers['Evengrid-Corrected-Cells']} cells were corrected.",
        file=sys.stderr,
    )


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    try:
        main(*sys.argv[1:])
    except HTTPError as refusal:
        sys.exit(json.load(refusal)["detail"])
    except OSError as failure:
        sys.exit(str(failure))
