"""The editor for a stage matrix: its transitions, its births, and which cells are which."""

from functools import partial

import streamlit as st

from lifetable.dashboard import widgets
from lifetable.dashboard.compare import paste
from lifetable.dashboard.session import grid, state
from lifetable.dashboard.session.state import Cells
from lifetable.study.blank import blank_matrix
from lifetable.study.matrix_data import MatrixData, Square, filled_cells, square_of
from lifetable.study.numbers import as_text
from lifetable.study.roles import ERROR_ROLES

MOST_EDITED = 40


def _data() -> MatrixData:
    data = state.study().data
    return data if isinstance(data, MatrixData) else blank_matrix(2)


def show() -> None:
    data = _data()
    if len(data.stages) > MOST_EDITED:
        st.caption(f"With {len(data.stages):,} stages it is too large to edit here. Change the file instead.")
        return
    what = "The whole matrix" if data.fertility is None else "Survival and growth"
    st.caption(f"**{what}**, from each column's stage to each row's")
    with st.container(key="editor", gap=None):
        _grid("transitions")
        paste.listen(partial(_cells, "transitions"), partial(_store, "transitions"))
    if data.fertility is not None:
        st.caption("**Births**, in daughters per female")
        _grid("fertility")
    if _has_errors():
        st.caption("**Standard errors** of each stage's survival, and of its total births")
        headings = {"stage": "Stage", "survival_se": "Survival", "fecundity_se": "Births"}
        grid.edit_grid(
            "matrix errors",
            _error_cells,
            _store_errors,
            headings,
            locked=["stage"],
            alt="The standard errors",
        )
    filled = sorted({*filled_cells(data.transitions), *data.birth_cells}, key=lambda cell: cell[::-1])
    names = {
        f"{data.stages[column]} → {data.stages[row]}": (row, column)
        for row, column in filled
        if max(row, column) < len(data.stages)
    }
    chosen = [name for name, cell in names.items() if cell in data.birth_cells]

    def mark(picked: list[str]) -> None:
        marked = _data().with_births([names[name] for name in picked])
        state.update_data(transitions=marked.transitions, fertility=marked.fertility, notes=())
        grid.restart("transitions")
        grid.restart("fertility")

    st.multiselect(
        "Cells that are births",
        list(names),
        chosen,
        placeholder="Choose them",
        select_all=False,
        **widgets.bound(f"births {list(names)} {chosen}", mark),
    )
    if not chosen and (top_row := [name for name, (row, _) in names.items() if row == 0]):
        st.button("The whole top row is births", on_click=mark, args=(top_row,))


def _cells(part: str) -> Cells:
    data = _data().resized(len(_data().stages))
    square: Square = getattr(data, part) or ()
    columns = {f"from {at}": tuple(as_text(row[at]) for row in square) for at in range(len(square))}
    return {"stage": tuple(data.stages)} | columns


def _store(part: str, cells: Cells) -> None:
    size = len(cells) - 1
    names, *columns = (column[:size] for column in cells.values())
    renamed = {"columns": {**_data().columns, "stage": names}} if part == "transitions" else {}
    state.update_data(**{part: square_of(list(zip(*columns)))}, **renamed)


def _has_errors() -> bool:
    return not _data().columns.keys().isdisjoint(ERROR_ROLES)


def _error_cells() -> Cells:
    columns = _data().resized(size := len(_data().stages)).columns
    return {role: tuple(map(as_text, columns.get(role, [""] * size))) for role in ("stage", *ERROR_ROLES)}


def _store_errors(cells: Cells) -> None:
    stages = _data().columns["stage"]
    errors = {
        role: (*cells[role], *[""] * len(stages))[: len(stages)] for role in ERROR_ROLES if role in cells
    }
    state.update_data(columns={"stage": stages, **errors})


def _headings() -> dict[str, str]:
    return {"stage": "To"} | {f"from {at}": name for at, name in enumerate(_data().stages)}


def width() -> int:
    return 0 if len(_data().stages) > MOST_EDITED else grid.width_of(_cells("transitions"), _headings())


def _grid(part: str) -> None:
    locked = [] if part == "transitions" else ["stage"]
    grid.edit_grid(
        part,
        partial(_cells, part),
        partial(_store, part),
        _headings(),
        locked=locked,
        alt=f"The matrix of {part}",
    )


def options() -> None:
    data = _data()

    def resize(size: int) -> None:
        new = _data().resized(size)
        state.update_data(columns=new.columns, transitions=new.transitions, fertility=new.fertility)

    censuses = {"pre": "Just before breeding", "post": "Just after breeding"}
    st.selectbox(
        "The animals are counted",
        list(censuses),
        list(censuses).index(data.census),
        censuses.__getitem__,
        help="After breeding, births include the mother's survival, so a change to survival changes them "
        "too.",
        **widgets.bound("matrix census", lambda census: state.update_data(census=census)),
    )
    with st.container(horizontal=True):
        widgets.stored_number(
            "Number of stages", "stages", len(data.stages), resize, 1, MOST_EDITED, whole=True
        )
        widgets.stored_number(
            "Length of a step", "step", data.step, lambda step: state.update_data(step=step), 1e-6, 1e6
        )
        widgets.time_unit_field()
    st.toggle(
        "Add standard errors",
        _has_errors(),
        help="One for each stage's survival, and one for its total births. They give intervals.",
        **widgets.bound("matrix errors", lambda on: _store_errors(_error_cells() if on else {})),
    )
