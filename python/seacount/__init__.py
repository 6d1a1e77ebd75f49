"""Counts the points of elliptic curves over finite fields, by Schoof–Elkies–Atkin.

>>> order(2**127 - 1, -3, 5)
170141183460469231735992782494197539080
>>> count("secp256k1").trace
432420386565659656852420866390673177327

`Curve` lists the ways to give a curve, and `seacount.sage.install()` makes Sage count with sea.
Every function takes these keyword arguments:

    threads      how many to use; by default all cores
    backend      "auto", "ifma", "avx2", "neon" or "portable"
    polynomials  "auto", or the one family that a count takes: "fricke" or "eta"
    seed         of all random choices; by default 0
    cache        False to neither read nor write the modular polynomials on disk
    cache_dir    their folder; by default $SEA_CACHE_DIR, or sea in the user's cache folder
    max_memory   a bound on the work in flight, in bytes or as "4G"
    checkpoint   a folder in which a count or a search is recorded, and from which it resumes
    progress     a function that is called with a `Progress`; or True or False, for whether a long
                 job draws a line on stderr, which by default it does in a terminal

Bad input raises ValueError. The GIL is released, and Ctrl-C stops any call.
"""

from _seacount.native import VERSION as _VERSION

from ._count import Count, Residue, count, count_many, order
from ._curve import Curve
from ._design import (
    ClaimedSubgroup,
    Factorisation,
    Findings,
    Inspection,
    SafeCurves,
    Subgroup,
    Verification,
    inspect,
    verify,
)
from ._isogeny import Isogeny, Maps, isogenies, modular_polynomial
from ._running import Progress
from ._search import Found, search

__version__: str = _VERSION

__all__ = [
    "ClaimedSubgroup",
    "Count",
    "Curve",
    "Factorisation",
    "Findings",
    "Found",
    "Inspection",
    "Isogeny",
    "Maps",
    "Progress",
    "Residue",
    "SafeCurves",
    "Subgroup",
    "Verification",
    "count",
    "count_many",
    "inspect",
    "isogenies",
    "modular_polynomial",
    "order",
    "search",
    "verify",
]
