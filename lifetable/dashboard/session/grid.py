"""An editable grid that loses nothing.

Its columns are text, because Streamlit's number columns misread pastes such as 0,5. Its input is a snapshot
that stays fixed while the widget lives, because edits are counted from it. And edits are taken in a
callback, which runs even if the visitor leaves the page at once.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate
from typing import Any, Literal

import pandas as pd
import streamlit as st

from lifetable.dashboard.session import state
from lifetable.dashboard.session.state import Cells
from lifetable.study.arithmetic import with_sum_done

_WORDS = ("stage", "group")
# In pixels. A heading has an icon before it, and rows that can be added have a column of marks.
_ROW, _HEADER, _LETTER, _ICON, _PADDING, _MARKS = 27, 33, 6.4, 42, 22, 30
_WIDEST_COLUMN = 190


def edit_grid(
    name: str,
    cells: Callable[[], Cells],
    on_edit: Callable[[Cells], None],
    headings: Mapping[str, str],
    *,
    alt: str,
    helps: Mapping[str, str] | None = None,
    locked: Sequence[str] | None = None,
    most_rows: float = 10,
    width: Literal["content", "stretch"] = "stretch",
    marked: Sequence[tuple[int, str]] = (),
) -> None:
    """`locked` fixes the rows, and lists any read-only columns. `marked` cells (row, column) are red."""
    # Whatever makes Streamlit rebuild the widget is in the key, so a new snapshot is taken then.
    key = state.key(
        f"{name}-{st.session_state.get(f'{name} version', 0)}-{hash(tuple(headings.items())) % 10**9}"
    )
    slot, taken = f"{name} snapshot", f"{name} edits taken"
    if key not in st.session_state or st.session_state.get(slot, ("",))[0] != key:
        snapshot, st.session_state[taken] = cells(), None
        st.session_state[slot] = (key, snapshot, pd.DataFrame(dict(snapshot), dtype="string"))
    _, snapshot, frame = st.session_state[slot]
    loads = state.work().loads

    def take_edits() -> None:
        if loads == state.work().loads:
            st.session_state[taken] = repr(st.session_state[key])
            on_edit(with_edits(snapshot, st.session_state[key]))

    widths = _column_widths(snapshot, headings)
    st.data_editor(
        frame,
        key=key,
        on_change=take_edits,
        num_rows="dynamic" if locked is None else "fixed",
        disabled=locked or False,
        hide_index=True,
        height=_HEADER + round(_ROW * min(len(frame) + (locked is None), most_rows)) + 2,
        width=width,
        row_height=_ROW,
        placeholder="",
        alt=alt,
        column_config={
            column: st.column_config.TextColumn(
                heading,
                help=(helps or {}).get(column),
                alignment="left" if column in _WORDS else "right",
                width=widths[column],
            )
            for column, heading in headings.items()
        },
    )
    if marked:
        _mark(key, widths, marked)
    # An edit that crosses with a page switch arrives without its callback.
    edits = st.session_state[key]
    if any(edits.values()) and repr(edits) != st.session_state[taken]:
        take_edits()
        st.rerun()


def _column_widths(cells: Cells, headings: Mapping[str, str]) -> dict[str, int]:
    widths = {}
    for column, heading in headings.items():
        longest = max(map(len, cells[column]), default=0)
        needed = max(_ICON + _LETTER * len(heading), _PADDING + (_LETTER + 1) * longest)
        widths[column] = round(min(needed, _WIDEST_COLUMN))
    return widths


def width_of(cells: Cells, headings: Mapping[str, str]) -> int:
    """What a grid needs in order to show all its columns."""
    return _MARKS + sum(_column_widths(cells, headings).values()) + _PADDING // 2


def _mark(key: str, widths: Mapping[str, int], cells: Sequence[tuple[int, str]]) -> None:
    """The grid is a canvas that cannot colour a cell, so the pane that scrolls over it is tinted there."""
    lefts = dict(zip(widths, accumulate(widths.values(), initial=_MARKS)))
    patches = ", ".join(
        f"linear-gradient(#e5393566 0 0) {lefts[column]}px {_HEADER + row * _ROW}px"
        f" / {widths[column]}px {_ROW}px no-repeat local"
        for row, column in cells
    )
    grid = re.sub(r"[^\w-]", "-", key)
    st.html(f"<style>.st-key-{grid} .dvn-scroller {{ background: {patches}; }}</style><i></i>")


def restart(name: str) -> None:
    """Have a grid show its cells afresh, after they were changed from outside it."""
    st.session_state[f"{name} version"] = st.session_state.get(f"{name} version", 0) + 1


def with_edits(snapshot: Cells, edits: Mapping[str, Any]) -> Cells:
    changed = {int(row): values for row, values in edits["edited_rows"].items()}
    deleted = set(edits["deleted_rows"])

    def text(column: str, value: object) -> str:
        typed = "" if value is None else str(value).strip()
        return typed if column in _WORDS else with_sum_done(typed, is_age=column == "age")

    return {
        column: (
            *(
                text(column, changed[row][column]) if column in changed.get(row, ()) else cell
                for row, cell in enumerate(cells)
                if row not in deleted
            ),
            *(text(column, added.get(column)) for added in edits["added_rows"]),
        )
        for column, cells in snapshot.items()
    }
