#!/usr/bin/env python3
"""Writes the images of wrap.yaml into a folder: stores whose counters are just short of an edge.

No workload lives long enough to get there, so the bytes are put together from docs/format.md.
"""

import struct
import sys
from pathlib import Path

REGION = 1024
MAP, FCB, RECORDS, FDB = 1, 3, 4, 5
DATA, MARK = 1, 3


def crc32c(data: bytes) -> int:
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x82F63B78 if crc & 1 else 0)
    return crc ^ 0xFFFFFFFF


def record(sequence: int, address: int, kind: int, key: bytes, value: bytes) -> bytes:
    shape = kind + 256 * len(key) + 65536 * len(value)
    salt = ((sequence * 0x9E3779B1 + shape) * 0x85EBCA6B + address) * 0xC2B2AE35
    body = bytes([(kind << 5 | len(key)) ^ 0xFF, len(value) ^ 0xFF]) + key + value
    return body + b"\xff" * (-len(body) % 4) + struct.pack("<I", (crc32c(key + value) ^ salt) % 2**32)


def image(store: int, sequence: int = 1, counter: int = 0, key: bytes = b"", value: bytes = b"") -> bytes:
    """One committed block, with a record if there is a key."""
    blocks = 2 if store == FDB else 4
    fields = (b"Bo", 1, store, 0, REGION // blocks // 32, blocks, 4, 0, 0, sequence, 1, counter, sequence, 0)
    block = struct.pack("<2sBBIHHBBHIIIIH10x", *fields)
    block += struct.pack("<I", crc32c(block))
    verdict = bytes(6)
    if key:
        offset = len(block)
        block += record(sequence, offset, DATA, key, value)
        verdict = struct.pack("<H", offset // 4) + block[-4:]
    for _ in range(2):
        block += record(sequence, len(block), MARK, b"", verdict)
    return block.ljust(REGION, b"\xff")


def main() -> None:
    images = {
        "version": image(RECORDS, key=bytes(4), value=struct.pack("<II", 2**32 - 3, 0) + b"old"),
        "epoch": image(RECORDS, counter=2**31 - 2),
        "id": image(FDB, counter=2**31 - 4),
    }
    for bits in (15, 16, 31):
        images[f"map-{bits}"] = image(MAP, sequence=2**bits - 3)
        images[f"fcb-{bits}"] = image(FCB, sequence=2**bits - 3)
    for name, contents in images.items():
        Path(sys.argv[1], f"{name}.bin").write_bytes(contents)


main()
