"""From the bytes of a text file to rows of cells: the encoding, then the separator."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice, pairwise

from lifetable.core.errors import LifeTableError
from lifetable.files.ages import read_age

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
    return re.sub("\r+\n|[\r\x0b\x0c\x85\u2028\u2029]", "\n", text)


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2000].count(0) > len(data[:2000]) / 4:
        encoding = "utf-16-le" if data[1:2000:2].count(0) > data[:2000:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise LifeTableError(_NOT_TEXT) from None
    from charset_normalizer import from_bytes

    # Digits are the same in every code page, so a wrong guess can only garble a name.
    guesses = from_bytes(data[:100_000], cp_isolation=_CODE_PAGES)
    best = guesses.best()
    accented_only = not re.search(rb"[\xc0-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data[:100_000])
    return data.decode("cp1252" if best is None or accented_only else best.encoding, "replace")


def split_text(text: str) -> tuple[list[list[str]], str]:
    """One list of cells a line, and the separator that was found (a space for aligned text)."""
    declared = re.match(r'"?sep=(.)"?\n', text)
    if declared:
        text = text[declared.end() - 1 :]
    if "--" in text or ":-" in text or "-:" in text or "─" in text or "==" in text:
        lines = text.replace("│", "|").split("\n")
        text = "\n".join("" if len(line) < 5000 and _is_rule(line) else line for line in lines)
    sample = [line[:5000] for line in islice(filter(str.strip, io.StringIO(text)), 300)]
    separator = declared[1] if declared else _separator(sample)
    if separator == " ":
        return _split_aligned(text.split("\n")), separator
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            if reader.line_num > len(rows) + 1 and any(
                re.search(r"\n[\d.]+" + re.escape(separator), cell) for cell in row
            ):
                raise csv.Error
            rows.append([cell.strip(" *`") if separator == "|" else cell.strip() for cell in row])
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
        # With the wrong separator, one cell holds two numbers and a gap: "2 250 2" out of "2 250 2,5".
        clean = [
            row
            for row in split
            if not any(
                re.fullmatch(r"[\d.,%]+(\s+[\d.,%]+)+", cell) and read_age(cell) is None for cell in row
            )
        ]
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


def _split_aligned(lines: list[str]) -> list[list[str]]:
    """Cells divided by spaces, where a name may hold a space and a cell may be empty."""
    lines = [re.sub(r"^(\s*)#(?=\s|[A-Za-z])", r"\1 ", line.expandtabs().rstrip()) for line in lines]
    body = [line for line in lines if re.search(r"(^| )[-+]?[\d.]+[\d.,%eE+-]*( |$)", line)][:2000]
    wide = [re.split(r" {2,}", line.strip()) for line in body]
    run_together = any(
        re.fullmatch(r"[\d.,%]+( [\d.,%]+)+", cell) and read_age(cell) is None for row in wide for cell in row
    )
    counts = Counter(map(len, wide))
    width = counts.most_common(1)[0][0] if counts else 1
    if width > 1 and not run_together:
        full = [
            line
            for line, row in zip(body, wide)
            if len(row) == max(n for n in counts if counts[n] > 1 or n == width)
        ]
        spans = [[found.span() for found in re.finditer(r"\S+(?: \S+)*", line)] for line in full]
        columns = [(min(start for start, _ in cells), max(end for _, end in cells)) for cells in zip(*spans)]
        return [_in_columns(line, columns) for line in lines]
    width = Counter(len(_words(line)) for line in body).most_common(1)[0][0] if body else 1
    return [_words(line) if width > 1 else [line.strip()] for line in lines]


def _words(line: str) -> list[str]:
    """Split at spaces, except inside quotes and before a bracket, as in "Age (weeks)"."""
    return [word.strip('"') for word in re.findall(r'"[^"]*"|[^ ]+(?: \([^()]*\))?', line)]


def _in_columns(line: str, columns: list[tuple[int, int]]) -> list[str]:
    """A line's cells; where some are missing, each goes in the column it stands under."""
    found = list(re.finditer(r"\S+(?: \S+)*", line))
    if len(found) >= len(columns) or not found:
        return [cell[0] for cell in found]
    if len(words := _words(line)) == len(columns) and not any(
        re.fullmatch(r"\d{3}|\d", word) for word in words
    ):
        return words
    cells = [""] * len(columns)
    aligned = all(end <= start for (_, end), (start, _) in pairwise(columns))
    for position, cell in enumerate(found):
        overlaps = [min(end, cell.end()) - max(start, cell.start()) for start, end in columns]
        column = overlaps.index(max(overlaps)) if aligned else position
        cells[column] = f"{cells[column]} {cell[0]}".strip()
    return cells
