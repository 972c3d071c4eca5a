"""Writes the fuzz corpus of the lexers for kernels_main.c: a letter for the kind, a size, and the input."""

import sys

import corpus

KINDS = {"message": b"m", "stream": b"m", "body": b"m", "header": b"h"}

for target, kind in KINDS.items():
    for data in corpus.committed(target):
        sys.stdout.buffer.write(kind + len(data).to_bytes(4, "little") + data)
