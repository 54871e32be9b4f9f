"""Text from a graph or a store, made safe to show."""

from collections.abc import Callable


def printable(text: str, instead: Callable[[str], str] = lambda _: " ") -> str:
    r"""The text on one line, without what could move a terminal's cursor or reverse the direction of writing.

    >>> printable("a\nb"), printable("a\nb", escaped)
    ('a b', 'a\\u000Ab')
    """
    return text if text.isprintable() else "".join(char if char.isprintable() else instead(char) for char in text)


def escaped(char: str) -> str:
    return f"\\u{ord(char):04X}" if ord(char) <= 0xFFFF else f"\\U{ord(char):08X}"
