"""The one way that numbers, units and lists are written, on the page and off it."""

import math
import re
from collections.abc import Iterable, Sequence

TIME_UNITS = ("year", "month", "week", "day", "hour")
_OTHER_NOTATION = {"Sx": "nx", "S0": "n0", "S(next)": "n(next)", "bx": "mx", "gx": "px", "G": "T"}
# Outside these sizes a number is written as a power of ten.
_SMALLEST, _LARGEST = 1e-7, 1e15
# A difference smaller than this is only rounding.
_NOISE = 1e-12
_GROUPS = {1e12: "trillion", 1e9: "billion", 1e6: "million"}
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def half_up(value: float) -> float:
    """Nudged, so that a half rounds away from 0 as in a spreadsheet. Python would round it to even."""
    return value * (1 + 1e-14) + 0.0


def figure(value: float | None, decimals: int = 3) -> str:
    """A result: fixed decimals, and more where a small value needs them. Undefined is blank."""
    if value is None or not math.isfinite(value):
        return ""
    if -_NOISE < value <= 0:
        return f"{0:.{decimals}f}"
    size = abs(value)
    if size >= min(_GROUPS):
        return in_large_units(value, 3)
    if size < _SMALLEST:
        return plain(value, 3)
    extra = 0 if decimals > 2 and size >= 0.1 else max(0, 2 - math.floor(math.log10(size) + 1e-12) - decimals)
    # Zeros at the end are left off only where nothing follows them: 0.020, but 0.0200 for 0.02003.
    while extra and math.isclose(round(value, decimals + extra - 1), value, rel_tol=1e-9):
        extra -= 1
    return f"{half_up(value):.{decimals + extra}f}"


def signed(value: float | None) -> str:
    """A difference, with its sign."""
    if value is not None and value >= _NOISE and math.isfinite(value):
        return f"+{figure(value)}"
    return figure(value and min(value, 0))


def plain(value: float | None, digits: int = 10) -> str:
    """An age, count or rate as someone would type it: no padding, and 0.000062 stays that."""
    if value is None or not math.isfinite(value):
        return ""
    if value == 0:
        return "0"
    value = half_up(value) if digits < 13 else value
    if not _SMALLEST <= abs(value) < _LARGEST:
        leading, _, power = f"{value:.{digits - 1}e}".partition("e")
        return f"{plain(float(leading), digits)} × 10{str(int(power)).translate(_RAISED)}"
    text = f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def as_given(value: float) -> str:
    """A number that is being refused, which may be no finite one."""
    return plain(value) or ("missing" if math.isnan(value) else "infinite")


def in_large_units(value: float, digits: int) -> str:
    """Such as "7.3 trillion"."""
    rounded = float(f"{half_up(value):.{digits}g}")
    for size, name in _GROUPS.items():
        if size <= abs(rounded) < _LARGEST:
            return f"{plain(rounded / size, digits)} {name}"
    return plain(rounded, digits)


def whole(value: float) -> str:
    """Such as "1,200", and in words from a billion on."""
    return f"{half_up(value):,.0f}" if abs(value) < 1e9 else in_large_units(value, 2)


def percent(share: float) -> str:
    """A share, never rounded to 100% unless it is all."""
    return f"{plain(100 * share, 6 if 0.9995 <= share < 1 else 3)}%"


def plural(unit: str) -> str:
    if re.search(r"[^aeiou]y$", unit):
        return f"{unit[:-1]}ies"
    return unit if unit.endswith("s") else f"{unit}s"


def singular(units: str) -> str:
    return re.sub(r"(?<=[^aeiou])ies$", "y", units).removesuffix("s")


def duration(value: float, unit: str) -> str:
    """Such as "1 year" or "2.5 weeks"."""
    return f"{plain(value, 6)} {unit if value == 1 else plural(unit)}"


def counted(number: float, noun: str, several: str = "") -> str:
    """Such as "1 row" or "1,200 rows"."""
    return f"{whole(number)} {noun if number == 1 else several or plural(noun)}"


def listed(items: Iterable[str], most: int = 8) -> str:
    """Such as "3, 4 and 7", cut short when long."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(text: object) -> str:
    """Someone's own text inside a message, cut short when long."""
    words = plain(text) if isinstance(text, float) and math.isfinite(text) else " ".join(str(text).split())
    return f"“{words[:60]}…”" if len(words) > 60 else f"“{words}”"


def in_notation(text: str, notation: str) -> str:
    """Our own text, with Sx, bx, gx and G written as nx, mx, px and T if the notation is "nx"."""
    if notation == "Sx":
        return text
    return re.sub(r"\bS\(next\)|\b(?:Sx|S0|bx|gx|G)\b", lambda found: _OTHER_NOTATION[found[0]], text)


_SUBSCRIPTS = str.maketrans("0x", "₀ₓ")
_SYMBOL = re.compile(r"\b(?:[RNSnlTeb]0|[SnldqgpkLTebmvF]x)\b")
_MINUS = re.compile(r"(?<![^\s(=])-(?=\d)")
_QUOTED = re.compile(r"(“[^”]*”)")
_FLAG = re.compile(r" \(--[a-z][^()]*\)")


def typeset(text: str) -> str:
    """Our own words for a page: real subscripts and minus signs, and no “(--flag)” of the command line.

    What is in quotes is someone else's, and stays.
    """
    parts = _QUOTED.split(text)
    for at in range(0, len(parts), 2):
        words = _FLAG.sub("", parts[at])
        parts[at] = _MINUS.sub("−", _SYMBOL.sub(lambda found: found[0].translate(_SUBSCRIPTS), words))
    return "".join(parts)


def typeset_figure(value: float | None) -> str:
    """For a table's cell, where an undefined figure is a dash."""
    return figure(value).replace("-", "−") or "—"


def holds_words(cells: Sequence[str]) -> bool:
    """A column that is set to the left, where numbers go to the right."""
    return bool(cells and re.search(r"[^\W\d_]{3}", cells[0]))
