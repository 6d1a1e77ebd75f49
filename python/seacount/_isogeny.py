"""Isogenies and modular polynomials."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, SupportsIndex

from _seacount import native

from ._curve import Curve, CurveOptions, take_curve, wrap
from ._records import Element, Record, record
from ._running import RunOptions, result, take_progress

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, slots=True, repr=False)
class Maps(Record):
    """An isogeny as (x, y) ↦ (x_numerator/x_denominator, y·y_numerator/y_denominator).

    Each is a polynomial in x, from the constant term up.
    """

    x_numerator: tuple[Element, ...]
    x_denominator: tuple[Element, ...]
    y_numerator: tuple[Element, ...]
    y_denominator: tuple[Element, ...]


@dataclass(frozen=True, slots=True, repr=False)
class Isogeny(Record):
    """A rational isogeny of prime degree, from the short Weierstrass model of a curve."""

    codomain: Curve
    """Normalised as Vélu's formulas give it."""
    kernel: tuple[Element, ...]
    """The monic kernel polynomial, from the constant term up."""
    kappa: Element
    """The sum of its roots, which is a root of the modular polynomial U."""
    eigenvalue: int
    """The number by which Frobenius multiplies the points of the kernel."""
    maps: Maps | None
    """None unless they were asked for."""


def isogenies(
    *curve: object, ell: SupportsIndex, maps: bool = False, **options: Unpack[CurveOptions]
) -> list[Isogeny]:
    """The 0, 1, 2 or ell + 1 rational isogenies of the prime degree `ell`; with `maps`, also as maps.

    >>> [isogeny.codomain for isogeny in isogenies(1009, 1, 3, ell=5)]
    [Curve(p=1009, a=441, b=997), Curve(p=1009, a=482, b=934)]
    """
    progress = take_progress(options)
    found = result(native.isogenies(take_curve(curve, options), ell, maps, options), progress)
    return [
        record(Isogeny, one, codomain=wrap(one["codomain"]), maps=one["maps"] and record(Maps, one["maps"]))
        for one in found
    ]


def modular_polynomial(
    family: Literal["U", "V", "W", "A", "B", "E4", "E6", "Delta", "Eta"],
    level: SupportsIndex,
    *,
    basis: Literal["weierstrass", "eisenstein"] = "weierstrass",
    **options: Unpack[RunOptions],
) -> dict[tuple[int, ...], int | Fraction]:
    """A Fricke modular polynomial, as a dict from exponents to coefficients.

    The variables are X, A, B for the curve y² = x³ + Ax + B, or with basis="eisenstein" X, E4, E6,
    Delta. A coefficient is an int unless it has a denominator. In Sage, `QQ["X,A,B"]` takes the dict.
    The family "Eta", of an η-product, is far shorter with basis="eisenstein".

    >>> modular_polynomial("U", 2)
    {(3, 0, 0): 1, (1, 1, 0): 1, (0, 0, 1): 1}
    """
    progress = take_progress(options)
    terms = result(native.modular_polynomial(family, level, basis, options), progress)
    return {tuple(powers): top if bottom == 1 else Fraction(top, bottom) for powers, top, bottom in terms}
