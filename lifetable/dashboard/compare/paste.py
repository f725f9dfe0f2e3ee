"""Pasting into the editor. A whole table replaces the one there; anything else fills cells."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from lifetable.base import limits
from lifetable.base.errors import AmbiguousError, LifeTableError
from lifetable.dashboard import navigation
from lifetable.dashboard.parts import mount
from lifetable.dashboard.questions import offer_leslie, problem
from lifetable.dashboard.session import state
from lifetable.dashboard.session.memory import remembered
from lifetable.dashboard.session.state import Cells
from lifetable.dashboard.session.uploads import Upload, upload_of
from lifetable.dashboard.text import said
from lifetable.reading import pasted, unheaded
from lifetable.reading.options import ReadOptions
from lifetable.reading.reader import inspect
from lifetable.reading.reading import Reading
from lifetable.study.data import TableData
from lifetable.study.numbers import as_text
from lifetable.study.roles import ROLES
from lifetable.study.study import Study

_KEY, _NAME = "unseen paste", "Pasted table"


@dataclass
class _Last:
    """What became of the last paste."""

    waiting: bool = False
    """It was a whole table, and has not yet replaced the one in the editor."""
    report: str = ""
    step: object = None
    """The paste's place in the history. Its report lasts only until something else is done."""


def _last() -> _Last:
    return state.scratch("last paste", _Last)


def _latest_step() -> object:
    return next(reversed(state.work().history), None)


def _upload() -> Upload:
    """Shared with Your data, where a paste can be put right."""
    return upload_of("table")


def listen(cells: Callable[[], Cells], store: Callable[[Cells], None]) -> None:
    def take() -> None:
        if found := state.sent_by(_KEY, "pasted"):
            _take(found, cells(), store)

    mount(__file__, key=_KEY, on_pasted_change=take, height=0)


def _take(found: dict[str, Any], cells: Cells, store: Callable[[Cells], None]) -> None:
    text, row, column, last = str(found["text"]), int(found["row"]), int(found["column"]), _last()
    last.waiting, last.report = (row, column) == (0, 0) and pasted.is_whole_table(text), ""
    if last.waiting:
        upload = _upload()
        upload.take(text.encode(errors="replace"), _NAME)
        if block := remembered(inspect)(upload.data, _NAME, ReadOptions()).block:
            upload.columns = unheaded.roles_of(
                block, list(cells) if cells.keys() <= ROLES.keys() else unheaded.USUAL
            )
        if upload.columns:
            # Cells with no headings say nothing of these, so the editor's own stand.
            data = state.study().data
            upload.answers = {"time_unit": data.time_unit, "kind": data.kind, "births": data.births}
        return
    if row + text.count("\n") > limits.AGES:
        last.report = f"Nothing was pasted: a table holds at most {limits.AGES:,} rows."
    else:
        columns, lost = pasted.filled(cells, text, row, column)
        store(columns)
        state.redraw_widgets()
        if lost:
            last.report = (
                f"{lost} pasted {'column' if lost == 1 else 'columns'} did not fit. To replace the whole "
                "table, paste it into the first cell."
            )
    last.step = _latest_step()


def settle() -> LifeTableError | None:
    """Put a waiting table in place if it can now be read. Otherwise gives the question or the fault."""
    last, upload = _last(), _upload()
    if not last.waiting or upload.name != _NAME:
        return None
    reading = remembered(inspect)(upload.data, upload.name, ReadOptions(**upload.options))
    if reading.block and (question := unheaded.about_unnamed(reading.block, upload.columns)):
        return question
    new = reading.study or _as_typed(reading, upload)
    if new is None:
        return reading.error
    current = state.study()
    title = _NAME if state.is_ready_made(current.title.removesuffix(" (edited)")) else current.title
    current, is_same_kind = current.renamed(0, title), type(new.data) is type(current.data)
    # SDs between years in the pasted cells belong to the forecast.
    yearly = {name: sd for name in ("survival_sd", "fecundity_cv") if (sd := getattr(new.forecast, name))}
    state.update(
        data=new.data,
        scenarios=current.scenarios if is_same_kind else (),
        combine=current.combine and is_same_kind,
        forecast=current.forecast.changed(yearly) if is_same_kind else new.forecast,
        populations=new.populations or current.populations,
        title=new.title if new.populations else current.title,
        source="",
        description="",
    )
    state.redraw_widgets()
    last.waiting, last.step = False, _latest_step()
    last.report = f"The table was replaced. {reading.read_as}"
    upload.take(b"", "")
    return None


def _as_typed(reading: Reading, upload: Upload) -> Study | None:
    """Cells whose columns are known go in even with a slip in them, which the editor then points to."""
    is_question = isinstance(reading.error, AmbiguousError) and reading.error.option != "decimal"
    if not reading.block or reading.block.header_rows or not upload.columns or is_question:
        return None
    named = {upload.columns[each.label]: tuple(map(as_text, each.cells)) for each in reading.block.columns}
    if len(reading.block.numbers) > limits.AGES:
        return None
    columns = {role: named[role] for role in ROLES if role in named}
    return Study(TableData(columns, state.study().data.time_unit, state.study().data.kind))


def report(fault: LifeTableError | None) -> None:
    last = _last()
    if fault:
        problem(_upload(), fault)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.page_link(navigation.page("data"), label="See the pasted cells", icon=":material/table:")
            st.button(
                "Keep the table as it is", on_click=setattr, args=(last, "waiting", False), type="tertiary"
            )
    elif last.report and last.step is _latest_step():
        st.markdown(f":material/content_paste: {said(last.report)}")
        offer_leslie(state.study(), lambda matrix: state.update(data=matrix, scenarios=()))
