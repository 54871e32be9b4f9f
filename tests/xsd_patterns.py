"""Regular expressions of XSD, with texts that they match and texts that they do not."""

import random
import unicodedata

TEN = "abcdefghij"
WORDS = f"{TEN} " * 5
PATTERNS = {
    r"\w+": (["a+b", "हिन्दी", "$5", "😀", "é"], ["a_b", "a b", "a-b", "", "a\u00a0", "\ue000", "«a»"]),
    r"\W": (["_", " ", "\u2014", "\n"], ["+", "é", "7"]),
    r"[\w-[\d]]{1,255}": (["é" * 255, "a+"], ["é" * 256, "a1", "a٣"]),
    r"\d\D": (["1a", "٣é"], ["11", "²a", "1٣"]),
    r"\s\S": ([" a", "\t\u00a0", "\n\u2003"], ["\u00a0a", "\u2003a", "  "]),
    r"[^\S\n][^\W]": ([" +"], ["\n+", " _"]),
    r"\i\c*": (["_a-1.", ":é·", "𐀀"], ["1a", "-a", "a b", "a×"]),
    r"\I\C": (["1 ", "·×"], ["a ", "1-"]),
    r"\p{Lu}\p{Ll}*\P{L}": (["Łódź1", "A😀"], ["łódź1", "Ab", "ǅ1"]),
    r"\p{IsGreek}+\P{IsBasicLatin}\p{IsLatin-1Supplement}": (["αβγé"], ["αaé", "aγé", "αγγ"]),
    r"[a-z-[aeiou-[e]]]": (["b", "e"], ["a", "-", "["]),
    r"[^a-c-[x]]": (["d", "😀", "\n"], ["a", "x"]),
    r"[a-[a]]|b": (["b"], ["a", ""]),
    r".": (["a", "😀", "\u2028", "\u0085", ";"], ["\n", "\r", "", "ab", "a\n"]),
    r"^a$": (["^a$"], ["a"]),
    r"[-a^$&&~~|]+[+-]": (["-a^$&~|+", "&-"], ["b+", "a,"]),
    r"\\\|\.\?\*\+\(\)\{\}\-\[\]\^\n\r\t\/": (["\\|.?*+(){}-[]^\n\r\t/"], ["\\"]),
    r"[\[-\]]#\\u0041 ": (["\\#\\u0041 "], ["\\#A "]),
    r"(a|)(|b)()c{0}": (["", "ab", "b"], ["c", "ba"]),
    r"": ([""], ["a", ";"]),
    r"é[à-ÿ-[é]]😀": (["éè😀"], ["éé😀", "èè😀", "éè😎"]),
    r"([a-z]+ ?)+": ([WORDS], [WORDS + "1"]),
    r"a{1001}": (["a" * 1001], ["a" * 1000, "a" * 1002]),
    r"x(abcdefghij){150,300}": (["x" + TEN * 150, "x" + TEN * 300], ["x" + TEN * 149, "x" + TEN * 301]),
    r"[A-Z]\p{Lu}\p{M}{1,200}.": (["AŁ\u0301\u0302#", "AB\u0301!"], ["ŁA\u0301a", "A#\u0301a", 'AB"a', "AB#a", "AB%a"]),
    r".{0,100000}": (["", "é" * 2000], ["\n"]),
    r"(a{2,100}b){2,100}": (["aabaaab"], ["aab", "abaab", "a" * 101 + "baab"]),
}

ALPHABET = "ab_1 \n+é٣Ω😀"
_CLASSES = {
    **{character: character.__eq__ for character in "ab1é😀"},
    ".": lambda c: c not in "\n\r",
    r"\w": lambda c: unicodedata.category(c)[0] not in "PZC",
    r"\W": lambda c: unicodedata.category(c)[0] in "PZC",
    r"\d": lambda c: unicodedata.category(c) == "Nd",
    r"\S": lambda c: c not in " \t\n\r",
    r"\i": lambda c: c in "ab_é٣Ω😀",
    r"\P{Ll}": lambda c: unicodedata.category(c) != "Ll",
    r"[^\s\d]": lambda c: c not in " \n1٣",
    r"[\p{L}-[a\p{IsGreek}]]": lambda c: c in "bé",
}


def random_pattern(rng: random.Random, depth=2):
    """A pattern, and one for Python's `re` that matches the same texts over `ALPHABET`."""
    if depth == 0 or rng.random() < 0.2:
        xsd = rng.choice(list(_CLASSES))
        python = f"[{''.join(filter(_CLASSES[xsd], ALPHABET))}]"
    else:
        parts, joint = [random_pattern(rng, depth - 1) for _ in range(2)], rng.choice(["", "|"])
        xsd, python = (f"({joint.join(side)})" for side in zip(*parts, strict=True))
    count = rng.choice(["", "", "", "?", "*", "+", "{2}", "{0,2}", "{2,}"])
    return xsd + count, python + count


def random_text(rng: random.Random):
    return "".join(rng.choices(ALPHABET, k=rng.randrange(5)))
