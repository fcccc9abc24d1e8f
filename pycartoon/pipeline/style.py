"""What a style is: a frozen dataclass of checked options, and a method that draws."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, TypeVar

import numpy as np

from pycartoon import _checks
from pycartoon._arrays import Array, Bytes
from pycartoon.temporal.history import History

T = TypeVar("T")
Kind = Literal["integer", "odd", "number", "flag", "word", "map"]
_SLIVER_WIDTH, _SLIVER_HEIGHT = 64, 2000


@dataclass(frozen=True)
class Option:
    """One option's rules. Checks, flags and help are all derived from them."""

    kind: Kind
    default: object
    help: str
    low: float
    high: float
    words: tuple[str, ...]  # the choices of a "word"; for a number, what may stand in its place
    advanced: bool  # left out of the short help

    def check(self, name: str, value: object) -> object:
        if value is None and self.default is None:
            return None
        if self.kind == "word" or (self.words and isinstance(value, str)):
            return _checks.choice(name, value, self.words)
        if self.kind == "flag":
            return _checks.flag(name, value)
        if self.kind == "map":
            return _checks.unit_map(name, value)
        if self.kind == "number":
            return _checks.number(name, value, self.low, self.high)
        return _checks.integer(name, value, self.low, self.high, odd=self.kind == "odd")


def option(
    kind: Kind,
    default: T,
    help: str,
    low: float = 0,
    high: float = 1,
    *,
    words: tuple[str, ...] = (),
    advanced: bool = False,
) -> T:
    """Declare a field of a style. A default of None means "worked out from the picture"."""
    rules = Option(kind, default, help, low, high, words, advanced)
    return field(default=default, metadata={"option": rules})


def options_of(style: "type[Style] | Style") -> dict[str, Option]:
    return {entry.name: entry.metadata["option"] for entry in fields(style)}


@dataclass
class Context:
    """What a style may ask of its caller while it draws one picture."""

    threads: int  # 0 is every core
    stages: dict[str, Array] | None = None  # intermediate pictures, when they are wanted
    history: History = field(default_factory=History)

    def keep(self, **pictures: Array | None) -> None:
        """Record intermediate pictures, each H×W or H×W×3. None is a step that was left out."""
        if self.stages is not None:
            self.stages.update({name: p.copy() for name, p in pictures.items() if p is not None})


@dataclass(frozen=True, eq=False)
class Style(ABC):
    """Base of the five styles, for type annotations. Subclassing it is not supported."""

    def __post_init__(self) -> None:
        for name, rules in options_of(self).items():
            object.__setattr__(self, name, rules.check(name, getattr(self, name)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Style) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[Any, ...]:
        # The comparison that dataclasses write cannot handle an option that is an array.
        values = (getattr(self, name) for name in options_of(self))
        plain = ((v.shape, v.tobytes()) if isinstance(v, np.ndarray) else v for v in values)
        return (type(self), *plain)

    def _render(self, rgb: Bytes, context: Context) -> Bytes:
        """`_draw`, but a tall sliver lies on its side meanwhile, since vectors run along rows."""
        height, width = rgb.shape[:2]
        if width >= _SLIVER_WIDTH or height < _SLIVER_HEIGHT:
            return self._draw(rgb, context)
        options = {name: getattr(self, name) for name in options_of(self)}
        maps = {name: value.T for name, value in options.items() if isinstance(value, np.ndarray)}
        cartoon = replace(self, **maps)._draw(_transposed(rgb), context)
        if context.stages:
            context.stages.update(
                {name: _transposed(stage) for name, stage in context.stages.items()}
            )
        return _transposed(cartoon)

    @abstractmethod
    def _draw(self, rgb: Bytes, context: Context) -> Bytes:
        """Return a new picture from contiguous H×W×3 pixels, which stay as they are."""


def _transposed(picture: Array) -> Array:
    return np.ascontiguousarray(picture.swapaxes(0, 1))
