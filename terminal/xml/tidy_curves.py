"""Takes the pairs that are written exactly as usual out of an offer file, before it is parsed.

A full offer has 3,072 pairs in 12,000 elements, and building those is most of the time that reading takes.
A stand-in is left for each run of pairs, so the XML parser still decides what the run is part of.
"""

import re
from decimal import Decimal
from typing import NamedTuple

STAND_IN = "pzu-tidy-curve"  # an attribute, which holds the curve's key

_GAP = rb"[ \t\n]*+"
_AMOUNT = rb'"(?:-(?![0.]*"))?[0-9]{1,15}+(?:\.[0-9]{1,20}+)?"'  # plain, and no negative zero
_PAIR = _GAP.join(
    [
        b"<Block>",
        *(b'<Pos v="[0-9]++"', b"/>"),
        *(b"<Price v=" + _AMOUNT, b"/>"),
        *(b"<Qty v=" + _AMOUNT, b"/>"),
        b"</Block>",
    ]
)
_RUN = re.compile(b"%s(?:%s%s)++" % (_PAIR, _GAP, _PAIR))
_POSITIONS = [str(position) for position in range(1, 101)]


class TidyCurve(NamedTuple):
    prices: list[Decimal]
    quantities: list[Decimal]


def take_out_tidy_curves(content: bytes) -> tuple[bytes, dict[str, TidyCurve]]:
    """What is left of the file, with every line where it was, and the curves by their stand-ins' keys."""
    curves: dict[str, TidyCurve] = {}

    def take_out(run: re.Match[bytes]) -> bytes:
        text = run[0].decode()
        values = text.split('"')[1::2]
        if values[::3] != _POSITIONS[: len(values) // 3]:
            return run[0]
        key = str(len(curves))
        curves[key] = TidyCurve(list(map(Decimal, values[1::3])), list(map(Decimal, values[2::3])))
        return f'<Block {STAND_IN}="{key}"/>'.encode() + b"\n" * text.count("\n")

    if STAND_IN.encode() in content:
        return content, {}
    return _RUN.sub(take_out, content.replace(b"\r\n", b"\n")), curves
