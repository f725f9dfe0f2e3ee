"""Line charts. Lines are solid and named where they end; or else they are dashed, and have a legend."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lifetable.base.arrays import Floats
from lifetable.base.wording import plain
from lifetable.charts.figure import (
    COLOUR,
    LINE_HEIGHT,
    WHOLE_NAMES,
    Figure,
    Spec,
    axis,
    layer,
    number,
    text,
    thinned,
    tip,
    wrapped,
)
from lifetable.charts.labels import Line, labels_for
from lifetable.charts.palette import series_style

Data = dict[str, Any]
_MOST_POINTS, _MOST_LIVE = 4_000, 60
# A wider range than this goes on a log axis.
_HUNDREDFOLD = 100 * (1 + 1e-9)
# In pixels: what the axis takes of the height, and the width of a line.
_AXIS, _STROKE = 55, 2.4
_LETTERS_IN_A_LEGEND = 34
# A line that is dragged brings longer numbers, and the chart is not laid out again.
_ROOM_FOR_NUMBERS = 52
_LEVEL_DASH = [3, 3]
# The leading digits that a log axis labels, where it spans fewer powers of ten than this.
_LOG_TICKS = ((0.5, (1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9)), (2, (1, 2, 5)), (math.inf, (1,)))
_PICK = {"type": "point", "fields": ["key"]}
# A pick ends with the next action. If that removed its line, all the others would stay faded.
_ANY_ACTION = "window:pointerdown, window:keydown"


@dataclass(frozen=True)
class Series:
    """`part` is how it is drawn: a "line", "points", or a "band" or "box" between `y` and `y2`."""

    name: str
    style: int
    x: Floats
    y: Floats
    part: str = "line"
    y2: Floats | None = None
    x2: Floats | None = None


def line_chart(
    series: Sequence[Series],
    x_title: str,
    y_title: str,
    *,
    log: bool | None = None,
    level: tuple[float, str] | None = None,
    shares: bool = False,
    from_zero: bool = True,
    height: int = 300,
    at_ends: bool = False,
) -> Figure:
    """`level` is a rule and its name. `shares` fixes the axis at 0 to 100%. A log axis leaves zeros out.

    `at_ends` keeps the names in the margin even where lines end together, as plans do at their target.
    """
    log = not shares and spans_a_hundredfold(series) if log is None else log
    most = max(60, min(600, _MOST_POINTS // max(len(series), 1)))
    if level:
        across = np.array([min(each.x.min() for each in series), max(each.x.max() for each in series)])
        series = [*series, Series(level[1], 0, across, np.full(2, level[0]), "level")]
    pieces = [_points(each, position, most, log) for position, each in enumerate(series)]
    ys = np.concatenate([piece[key] for piece in pieces for key in ("y", "y2")])
    ends = [0, int(shares)] if from_zero and not log else []
    needs_legend = not _labelled(series, pieces, np.append(ys, ends), log, height - _AXIS, at_ends)
    data = {key: np.concatenate([piece[key] for piece in pieces]) for key in pieces[0]}

    x_look: Spec = {
        "grid": False,
        "labelFlush": True,
        "tickCount": {"expr": "clamp(ceil(width / 70), 3, 10)"},
    }
    if np.ptp(data["x"] if data["x"].size else 0) >= 2:
        x_look["tickMinStep"] = 1
    if log:
        y = axis("y", f"{y_title} (log axis)", {"type": "log", "nice": False}, values=_log_ticks(ys))
    elif shares:
        y = axis("y", y_title, {"domain": [0, 1]}, format="%")
    else:
        y = axis("y", y_title, {"zero": from_zero, "nice": False})
    y["axis"]["minExtent"] = _ROOM_FOR_NUMBERS
    encoding = {"x": axis("x", x_title, {"nice": False, "zero": False}, **x_look), "y": y, "color": COLOUR}
    tips = [text("name", title="Series"), tip("x", x_title), tip("y", y_title, ".1%" if shares else ",.5~r")]
    spec = {"height": height, "encoding": encoding, "layer": _layers(set(data["part"]), tips)}
    if needs_legend:
        _add_legend(spec, series)
    return Figure(spec, data, f"Chart of {y_title} against {x_title}. {_in_words(series, pieces)}", log)


def spans_a_hundredfold(series: Sequence[Series], level: float = 0) -> bool:
    """Not if a log axis would hide a value, other than the zeros in which a line ends."""
    lines = [each.y[np.isfinite(each.y)] for each in series if each.part in ("line", "points")]
    values = np.concatenate([np.trim_zeros(line, "b") for line in (*lines, np.array([level]))])
    return bool(values.size and values.min() > 0 and values.max() > _HUNDREDFOLD * values.min())


def _points(series: Series, position: int, most: int, log: bool) -> Data:
    y, y2 = series.y, series.y if series.y2 is None else series.y2
    if log and series.part == "band" and (y2 > 0).any():
        # A log axis has no 0, so a band runs down to one animal; or if it holds shares, to the least of them.
        floor = 1 if np.nanmax(y2) > 1 else min(y2[y2 > 0].min(), y[y > 0].min(initial=1))
        y = np.where(y2 >= floor, np.maximum(y, floor), np.nan)
    drawable = np.flatnonzero(np.isfinite(series.x) & np.isfinite(y) & ((y > 0) | (not log)))
    rows = drawable[thinned(drawable.size, most)]
    live = np.full(rows.size, -1, dtype=np.int32)
    live[thinned(rows.size, _MOST_LIVE)] = np.arange(min(rows.size, _MOST_LIVE))
    alike = {
        "name": series.name,
        "key": wrapped(series.name, _LETTERS_IN_A_LEGEND),
        "part": "points" if series.part == "line" and rows.size == 1 else series.part,
        "piece": np.int32(position),
        "colour": series_style(series.style).colour,
        "width": _STROKE,
        "lift": 0.0,
    }
    return {key: np.full(rows.size, value) for key, value in alike.items()} | {
        "order": np.arange(rows.size, dtype=np.int32),
        "live": live,
        "label": np.full(rows.size, ""),
        "x": series.x[rows].astype(float),
        "y": y[rows].astype(float),
        "x2": (series.x if series.x2 is None else series.x2)[rows].astype(float),
        "y2": y2[rows].astype(float),
    }


def _labelled(
    series: Sequence[Series], pieces: list[Data], ys: Floats, log: bool, height: float, at_ends: bool
) -> bool:
    """Name the lines, and widen any that a later one would hide. False if there must be a legend instead."""
    drawn = [
        piece for each, piece in zip(series, pieces) if each.part not in ("band", "box") and piece["x"].size
    ]
    for position, piece in enumerate(drawn):
        over_it = sum(_coincide(piece, later) for later in drawn[position + 1 :])
        piece["width"] += _STROKE * min(over_it, 2)
    if len({each.name for each in series}) < 2 or not drawn:
        return True
    if any(each.part == "points" and each.x.size > 1 for each in series):
        return False
    xs, scale = np.concatenate([piece["x"] for piece in pieces]), np.log if log else np.asarray
    ys = scale(ys[ys > 0] if log else ys)
    lines = [
        Line(str(piece["name"][0]), _share(piece["x"], xs), _share(scale(piece["y"]), ys)) for piece in drawn
    ]
    labels = labels_for(lines, height, at_ends=at_ends)
    for piece, label in zip(drawn, labels or ()):
        piece["label"] = np.where(piece["order"] == label.point, label.text, "")
        piece["lift"] += label.lift
    return labels is not None


def _coincide(one: Data, other: Data) -> bool:
    return one["y"].size == other["y"].size and bool(np.allclose(one["y"], other["y"], rtol=1e-6, atol=0))


def _share(values: Floats, among: Floats) -> Floats:
    return np.asarray((values - among.min()) / (np.ptp(among) or 1))


def _layers(parts: set[str], tips: list[Spec]) -> list[Spec]:
    # A click on a line's name, or on one of its points, picks it out from the rest.
    faded = {"condition": {"param": "picked", "value": 1}, "value": 0.15}
    piece = text("piece")
    line = {"type": "line", "strokeWidth": {"expr": "datum.width"}}
    marks = {"type": "point", "filled": True, "size": 55}
    optional = {
        "band": layer(
            "band", {"type": "area", "fillOpacity": 0.16}, y2={"field": "y2"}, detail=piece, opacity=faded
        ),
        "box": layer(
            "box", {"type": "rect", "fillOpacity": 0.4}, x2={"field": "x2"}, y2={"field": "y2"}, opacity=faded
        ),
        "level": layer("level", {"type": "line", "strokeDash": _LEVEL_DASH, "strokeWidth": 1}),
        "points": layer("points", marks, opacity=faded),
    }
    name = {"type": "text", "align": "left", "baseline": "top", "dx": 6, "dy": {"expr": "-datum.lift"}}
    name |= {"lineBreak": "\n", "lineHeight": LINE_HEIGHT, "fontSize": 12, "fontWeight": 600}
    names = layer("line level points", name, text=text("label"), color=COLOUR, opacity=faded, tooltip=tips)
    names["transform"].append({"filter": "datum.label"})
    # Every point carries a tooltip, though it is not seen.
    unseen = layer("line points", marks | {"opacity": 0}, tooltip=tips)
    unseen["params"] = [{"name": "picked", "select": _PICK | {"clear": _ANY_ACTION}}]
    lines = layer("line", line, detail=piece, order=number("order"), opacity=faded)
    return [lines, *(drawn for part, drawn in optional.items() if part in parts), names, unseen]


def _add_legend(spec: Spec, series: Sequence[Series]) -> None:
    named = {wrapped(each.name, _LETTERS_IN_A_LEGEND): each for each in series}
    colours, dashes = [], []
    for each in named.values():
        look = series_style(each.style)
        colours.append(look.colour)
        dashes.append({"level": _LEVEL_DASH, "points": [1, 0]}.get(each.part, list(look.dash)))
    dots = [position for position, each in enumerate(named.values()) if each.part == "points"]
    is_dot = f"indexof({dots}, datum.index) >= 0"
    legend = {
        "title": None,
        "orient": "bottom",
        "columns": {"expr": "max(1, floor(width / 190))"},
        "symbolType": {"expr": f"{is_dot} ? 'circle' : 'stroke'"},
        "symbolSize": {"expr": f"{is_dot} ? 40 : 500"},
        "symbolDash": {"expr": f"{dashes}[datum.index]"},
        "symbolLimit": 0,
        "symbolOpacity": 1,
        **WHOLE_NAMES,
    }
    encoding, names = spec["layer"][0]["encoding"], list(named)
    encoding["color"] = text("key", scale={"domain": names, "range": colours}, legend=legend)
    encoding["strokeDash"] = text("key", scale={"domain": names, "range": dashes}, legend=None)
    del spec["layer"][-1]["params"]
    spec["layer"][0]["params"] = [{"name": "picked", "select": _PICK, "bind": "legend"}]
    spec["height"] += _AXIS + LINE_HEIGHT * sum(name.count("\n") + 1 for name in named) // 2


def live_points(figure: Figure, name: str) -> tuple[int, Floats] | None:
    """A line's number, and the x of the points by which `with_live_line` redraws it."""
    rows = (figure.data["name"] == name) & (figure.data["live"] >= 0)
    return (int(figure.data["piece"][rows][0]), figure.data["x"][rows]) if rows.any() else None


def with_live_line(figure: Figure) -> Figure:
    """With a hidden input. A script writes a line's number and its new values there, as in "2,100,104.5"."""
    values = "split(live_line, ',')"
    is_live = f"live_line && datum.piece == toNumber({values}[0])"
    transform = [
        {"filter": f"!({is_live}) || datum.live >= 0"},
        {"calculate": f"{is_live} ? parseFloat({values}[datum.live + 1]) : datum.y", "as": "y"},
        {"filter": "isFinite(datum.y) && datum.y > 0" if figure.is_log else "isFinite(datum.y)"},
    ]
    params = [{"name": "live_line", "value": "", "bind": {"input": "text"}}]
    return replace(figure, spec=figure.spec | {"params": params, "transform": transform})


def _log_ticks(values: Floats) -> list[float]:
    """Round values to label, without the thicket of lines between them."""
    powers = np.log10(values[values > 0]) if (values > 0).any() else np.zeros(1)
    low, high = math.floor(powers.min()), math.ceil(powers.max())
    digits = next(digits for below, digits in _LOG_TICKS if np.ptp(powers) < below)
    every = 1 + (high - low) // 8
    return [float(f"{digit}e{power}") for power in range(low - every, high + 3, every) for digit in digits]


def _in_words(series: Sequence[Series], pieces: list[Data]) -> str:
    runs = [
        f"{each.name} runs from {plain(piece['y'][0], 3)} to {plain(piece['y'][-1], 3)}, peaking at "
        f"{plain(piece['y'].max(), 3)}"
        for each, piece in zip(series, pieces)
        if each.part in ("line", "points") and piece["y"].size
    ]
    return f"{'; '.join(runs[:6])}."
