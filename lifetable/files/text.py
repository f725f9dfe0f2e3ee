"""From the bytes of a text file to rows of cells: the encoding, then the separator."""

import codecs
import csv
import io
import re
from collections.abc import Sequence
from itertools import islice

from lifetable.core.errors import LifeTableError
from lifetable.files.aligned import run_together, split_aligned

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    *(f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949, 950)),
    "mac_roman",
]
_NOT_TEXT = "This is not a text file or a workbook. Save the table as CSV or xlsx, and try again."


def decode(data: bytes) -> str:
    """The text, with every kind of line ending made a newline."""
    text = _decoded(data).replace("\ufeff", "").rstrip("\x00\x1a")
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise LifeTableError(_NOT_TEXT)
    text = re.sub("\r+\n|[\r\x0b\x0c\x85\u2028\u2029]", "\n", text)
    # Pasted text may bring a terminal's colour codes, or the fence around a block of code.
    return re.sub(r"(?m)\x1b\[[\d;]*m|^```\w*$", "", text) if "\x1b" in text or "```" in text else text


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2000].count(0) > len(data[:2000]) / 4:
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise LifeTableError(_NOT_TEXT) from None
    mended = data.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", mended[:100_000])) > mended.count("\ufffd", 0, 100_000):
        return mended  # UTF-8 with a stray byte
    from charset_normalizer import from_bytes

    # Digits are the same in every code page, so a wrong guess can only garble a name.
    guesses = from_bytes(data[:100_000], cp_isolation=_CODE_PAGES)
    best = guesses.best()
    accented_only = not re.search(rb"[\xc0-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data[:100_000])
    return data.decode("cp1252" if best is None or accented_only else best.encoding, "replace")


def split_text(text: str) -> tuple[Sequence[Sequence[str]], str]:
    """One list of cells a line, and the separator that was found (a space for aligned text)."""
    declared = re.match(r'"?sep=(.)"?\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    if "--" in text or ":-" in text or "-:" in text or "─" in text or "==" in text:
        lines = text.replace("│", "|").split("\n")
        text = "\n".join("" if len(line) < 5000 and _is_rule(line) else line for line in lines)
    if "[1,]" in text[:5000]:  # the row labels of a matrix printed by R
        text = re.sub(r"(?m)^ *\[\d+,\]", lambda label: " " * len(label[0]), text)
    sample = [line[:5000] for line in islice(filter(str.strip, io.StringIO(text)), 300)]
    separator = declared[1] if declared else _separator(sample)
    if separator == " ":
        return split_aligned(text.split("\n")), separator
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[Sequence[str]] = []
    try:
        for row in reader:
            if reader.line_num > len(rows) + 1 and any(
                re.search(r"\n[\d.]+" + re.escape(separator), cell) for cell in row
            ):
                raise csv.Error
            # Tuples of text cost the garbage collector nothing, which counts at a million rows.
            rows.append(
                tuple([cell.strip(" *`") for cell in row] if separator == "|" else map(str.strip, row))
            )
    except (csv.Error, ValueError):
        raise LifeTableError(
            f"Row {len(rows) + 1} has a quotation mark that is never closed, or is far too long. Remove it."
        ) from None
    return rows, separator


def _is_rule(line: str) -> bool:
    """A line drawn under a header, as in Markdown."""
    return bool(line.strip()) and not line.strip(" \t|+:-=─━═┼├┤┌┐└┘┬┴")


def _separator(lines: list[str]) -> str:
    numeric = [line for line in lines if re.search(r"\d", line)] or lines
    for separator in "\t;|,":
        rows = [next(csv.reader([line.rstrip("\n")], delimiter=separator)) for line in numeric]
        split = [[cell.strip() for cell in row if cell.strip()] for row in rows if len(row) > 1]
        clean = [row for row in split if not any(map(run_together, row))]
        worded = any(separator in line for line in lines if not re.search(r"\d", line))
        spaced = sum(
            len(line.split()) > 1 and separator not in line and line.lstrip()[0].isdigit() for line in numeric
        )
        if (
            clean
            and (len(clean) >= 0.5 * len(rows) or (worded and len(clean) > 1))
            and (separator != "," or worded or (not spaced and len(clean) == len(split)))
        ):
            return separator
    return " "
