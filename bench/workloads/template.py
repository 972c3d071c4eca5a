"""Random text from templates, so that a workload can be written as data.

    {a|b|}         one of the alternatives, which may nest
    {hex:8-16}     8 to 16 characters of an alphabet below; {hex:8} is exactly 8
    {int:1-255}    a number
    {name}         the template of that name in the scope
"""

import re
import string
from collections.abc import Callable, Mapping
from functools import lru_cache
from random import Random

Scope = Mapping[str, str]
Piece = Callable[[Random, Scope], str]

ALPHABETS = {
    "digit": string.digits,
    "hex": "0123456789abcdef",
    "HEX": "0123456789ABCDEF",
    "lower": string.ascii_lowercase,
    "base36": string.ascii_lowercase + string.digits,
    "alnum": string.ascii_letters + string.digits,
    "base64": string.ascii_letters + string.digits + "+/",
    "base64url": string.ascii_letters + string.digits + "-_",
}


def between(random: Random, low: int, high: int) -> int:
    """Only Random.random is promised to give the same sequence in every version of Python."""
    return low + int(random.random() * (high - low + 1))


def split(text: str, separator: str) -> list[str]:
    """Splits at each separator outside braces."""
    parts, depth, start = [], 0, 0
    for position, character in enumerate(text):
        depth += (character == "{") - (character == "}")
        if character == separator and depth == 0:
            parts.append(text[start:position])
            start = position + 1
    return [*parts, text[start:]]


def compile_field(field: str) -> Piece:
    options = split(field, "|")
    if len(options) > 1:
        return lambda random, scope: expand(options[between(random, 0, len(options) - 1)], random, scope)
    run = re.fullmatch(r"(\w+):(\d+)(?:-(\d+))?", field)
    if not run:
        return lambda random, scope: expand(scope[field], random, scope)
    low, high = int(run[2]), int(run[3] or run[2])
    if run[1] == "int":
        return lambda random, _: str(between(random, low, high))
    alphabet = ALPHABETS[run[1]]
    size = len(alphabet)
    return lambda random, _: "".join(
        [alphabet[int(random.random() * size)] for _ in range(between(random, low, high))]
    )


@lru_cache(maxsize=None)
def compile_template(template: str) -> list[str | Piece]:
    literal, brace, rest = template.partition("{")
    if not brace:
        return [literal]
    depth = 1
    for position, character in enumerate(rest):
        depth += (character == "{") - (character == "}")
        if depth == 0:
            return [literal, compile_field(rest[:position]), *compile_template(rest[position + 1 :])]
    raise ValueError(f"a brace is not closed in {template!r}")


def expand(template: str, random: Random, scope: Scope) -> str:
    if "{" not in template:
        return template
    return "".join(
        [piece if isinstance(piece, str) else piece(random, scope) for piece in compile_template(template)]
    )
