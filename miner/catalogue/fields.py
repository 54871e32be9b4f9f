"""Taking typed values out of JSON that anyone may have written."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")

_LARGEST = 10**100


class Damaged(Exception):
    """Says where in the document, and what is wrong there."""


@dataclass(frozen=True)
class Field:
    """A value with its place in the document. Each method raises `Damaged` if the value is of another type."""

    value: object
    place: str = ""

    def damaged(self, reason: str) -> Damaged:
        return Damaged(f"at {self.place.lstrip('.') or 'the top'}, {reason}")

    def __getitem__(self, key: str) -> "Field":
        """A missing field is null."""
        return Field(self._typed(dict, "an object").get(key), f"{self.place}.{key}")

    def each(self) -> list["Field"]:
        """The items of a list. Null has none."""
        items = [] if self.value is None else self._typed(list, "a list")
        return [Field(item, f"{self.place}[{at}]") for at, item in enumerate(items)]

    def pairs(self) -> Iterator[tuple["Field", "Field"]]:
        """The keys and values of an object. Null has none."""
        for key, value in {}.items() if self.value is None else self._typed(dict, "an object").items():
            place = f"{self.place}[{key[:40]!a}]"
            yield Field(key, place), Field(value, place)

    def text(self) -> str:
        return self._typed(str, "a string").encode(errors="replace").decode()

    def flag(self) -> bool:
        return self._typed(bool, "true or false")

    def count(self, least: int = 0, most: int = _LARGEST) -> int:
        if not least <= (number := self._typed(int, "a whole number")) <= most:
            raise self.damaged("the number is out of range")
        return number

    def among(self, choices: Collection[str], what: str) -> str:
        if (text := self.text()) not in choices:
            raise self.damaged(f"{what} is expected")
        return text

    def optional(self, read: Callable[["Field"], T]) -> T | None:
        return None if self.value is None else read(self)

    def parsed(self, parse: Callable[[object], T]) -> T:
        try:
            return parse(self.value)
        except ValueError as error:
            raise self.damaged(str(error)) from None

    def _typed(self, kind: type[T], what: str) -> T:
        if type(self.value) is not kind:
            raise self.damaged(f"{what} is expected")
        return self.value
