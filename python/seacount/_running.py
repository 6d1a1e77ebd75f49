"""Waiting for the native module: signals, progress and warnings.

A job runs on other threads, and `Task.wait` comes back twenty times a second. Between two waits
Python runs its signal handlers, and whatever they or the callback raise cancels the job.
"""

from __future__ import annotations

import os
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from types import FrameType
from typing import Any, Literal, SupportsIndex, TypedDict, TypeVar

from _seacount.native import Task

from ._records import Record

T = TypeVar("T")

PATIENCE = 1.0
"""A job that ends within this many seconds draws nothing."""


@dataclass(frozen=True, slots=True, repr=False)
class Progress(Record):
    """How far a computation has come."""

    stage: str
    """For a count "generating", "counting" or "matching", and `done` is in bits of the trace.
    For other jobs, what `done` counts: "curves", "candidates" or "steps"."""
    ell: int | None
    """The prime that a count is busy with."""
    done: float
    total: float | None
    """None if it is not known."""

    def __str__(self) -> str:
        amount = f"{self.done:.0f}" + ("" if self.total is None else f" of {self.total:.0f}")
        if self.ell is not None:
            return f"{amount} bits, {self.stage} at level {self.ell}"
        return f"{amount} bits, matching" if self.stage == "matching" else f"{amount} {self.stage}"


class RunOptions(TypedDict, total=False):
    """The keyword arguments that say how a computation runs. `help(seacount)` describes them."""

    threads: SupportsIndex | None
    backend: Literal["auto", "ifma", "avx2", "neon", "portable"]
    polynomials: Literal["auto", "fricke", "eta"]
    seed: SupportsIndex
    cache: bool
    cache_dir: str | os.PathLike[str] | None
    max_memory: SupportsIndex | str | None
    checkpoint: str | os.PathLike[str] | None
    progress: Callable[[Progress], object] | bool | None


class StatusLine:
    """Progress on one line of stderr, which is wiped at the end."""

    def __init__(self) -> None:
        self.start = time.monotonic()
        self.text = ""

    def __call__(self, progress: Progress) -> None:
        elapsed = time.monotonic() - self.start
        if elapsed >= PATIENCE:
            self.write(f"sea: {elapsed:.0f} s, {progress}")

    def write(self, text: str) -> None:
        if text != self.text:
            print(f"\r{text:<{len(self.text)}}", end="" if text else "\r", file=sys.stderr, flush=True)
            self.text = text


def take_progress(options: Any) -> Callable[[Progress], object] | bool | None:
    """Removes from keyword arguments the one that the native module does not read."""
    progress: object = options.pop("progress", None)
    if progress is None or isinstance(progress, bool) or callable(progress):
        return progress
    raise TypeError(f"progress must be a callable, a bool or None, not {type(progress).__name__}")


def result(task: Task[T], progress: Callable[[Progress], object] | bool | None) -> T:
    """The next result of `task`."""
    line = latest = None
    try:
        while True:
            is_ready = task.wait()
            for message in task.warnings():
                warn(message, RuntimeWarning)
            if not is_ready and (progress is None or progress is True):
                progress = line = StatusLine() if progress or stderr_is_terminal() else None
            # A step may last minutes. Repeating it gives the callback its chance to stop the job.
            if callable(progress) and (latest := task.progress() or latest):
                progress(Progress(**latest))
            if is_ready:
                return task.take()
    except BaseException:
        task.cancel()
        raise
    finally:
        if line:
            line.write("")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the line that called into this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def stderr_is_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # There is no stderr, or it is closed.
        return False
