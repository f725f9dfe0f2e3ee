"""Building, editing and removing scenarios. Compare calls them what-ifs, and Plan calls them plans."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from lifetable.base import limits
from lifetable.base.wording import quoted
from lifetable.dashboard import change_form, layout, starts, widgets
from lifetable.dashboard.session import state
from lifetable.dashboard.starts import STARTS, Part
from lifetable.dashboard.text import literal, said
from lifetable.findings import growth
from lifetable.whatif.changes import Change, Scenario, describe
from lifetable.whatif.responses import apply_changes

LABEL = "Add a what-if"
_FIELDS = "draft"


@dataclass
class _Form:
    """The scenario being built. Each part's fields go by a tag, so removing one leaves the others alone."""

    is_open: bool = False
    editing: str = ""
    tag: str = ""
    parts: dict[str, tuple[str, Part]] = field(
        default_factory=lambda: {"first": (starts.RATE, STARTS[starts.RATE].part)}
    )


def _form() -> _Form:
    return state.scratch("builder", _Form, own=True)


def is_open() -> bool:
    return _form().is_open


def position_of(name: str) -> int:
    """Past the last, if there is none of that name."""
    return [*(scenario.name for scenario in state.study().scenarios), name].index(name)


def scenario_named(name: str) -> Scenario | None:
    return next((each for each in state.study().scenarios if each.name == name), None)


def keep(scenario: Scenario, instead_of: str = "") -> None:
    position = position_of(instead_of)
    state.replace_study(state.study().with_scenario(position, scenario))
    if instead_of and instead_of == _form().editing:
        _form().editing = state.study().scenarios[position].name


def start_new(kind: str) -> None:
    _reset([(kind, starts.first_part(kind, state.study()))])


def edit(scenario: Scenario) -> None:
    _reset([(starts.kind_of(part, scenario.name), part) for part in scenario.parts], scenario.name)


def close() -> None:
    _reset([])


def _reset(parts: Sequence[tuple[str, Part]], editing: str = "") -> None:
    widgets.forget(_FIELDS)
    form = _form()
    form.is_open, form.editing, form.tag = bool(parts or editing), editing, secrets.token_hex(4)
    # Under an old tag, the browser would go on showing what was typed before.
    form.parts = {secrets.token_hex(4): part for part in parts or _Form().parts.values()}


def show() -> None:
    """For Compare: the form, and under it all that the study holds."""
    if state.study().populations:
        st.caption(said(f"What-ifs change the baseline, {quoted(state.study().title)}."))
    show_form("Add to the comparison", _preview)
    _existing()
    combine_switch("Also show the what-ifs combined")


def combine_switch(label: str) -> None:
    if len(state.study().scenarios) > 1:
        st.toggle(
            label, state.study().combine, **widgets.bound("combine", lambda on: state.update(combine=on))
        )


def show_form(add_label: str, preview: Callable[[Scenario], str]) -> None:
    form, step = _form(), state.study().step_word
    before = scenario_named(form.editing)
    if before:
        st.markdown(f"**{literal(f'Edit {quoted(before.name)}')}**")
    kinds, reads = zip(*(_part(form, tag) for tag in list(form.parts)))
    parts: list[Part] = []
    with st.container(), layout.explained():
        parts = [read() for read in reads]
        st.markdown(said(preview(_scenario("The draft", parts))))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input(
            "Name",
            starts.own_name(before, step) if before else "",
            placeholder=starts.short_name(parts, kinds) if parts else "",
            width=260,
            **widgets.kept(f"{_FIELDS} {form.tag} name"),
        )
        if st.button("Save changes" if before else add_label, "save draft", type="primary") and parts:
            with layout.explained():
                name = starts.name_after_edit(typed.strip(), before, parts, kinds)
                keep(_scenario(name, parts, on=before.on if before else True), form.editing)
                close()
                st.rerun()
        is_full = len(form.parts) >= limits.CHANGES
        if st.button("Add a part or phase", disabled=is_full) and parts:
            form.parts[secrets.token_hex(4)] = _following(kinds[-1], parts[-1])
            st.rerun()
        if form.is_open:
            st.button("Cancel", on_click=close, type="tertiary")
        if before:
            _action(
                "Delete", "delete draft", "delete", partial(_remove, "scenarios", position_of(before.name))
            )


def _scenario(name: str, parts: Sequence[Part], *, on: bool = True) -> Scenario:
    # A scenario sorts its parts into changes and actions.
    return Scenario(name, tuple(parts), on)  # type: ignore[arg-type]


def _part(form: _Form, tag: str) -> tuple[str, Callable[[], Part]]:
    study, (was, start), kinds = state.study(), form.parts[tag], list(STARTS)
    with st.container(horizontal=True, vertical_alignment="bottom", key=f"draft row {tag}"):
        kind = widgets.choose("What to do", f"{_FIELDS} {tag} kind", kinds, kinds.index(was), width=165)
        if kind != was:
            start = starts.first_part(kind, study)
        table = study.every_population[0].outcome.table
        read = change_form.fields(f"{_FIELDS} {tag} {kind}", table, kind, start)
    hint, is_alone = STARTS[kind].hint, len(form.parts) == 1
    if hint or not is_alone:
        with st.container(horizontal=True, vertical_alignment="center", key=f"row under {tag}"):
            st.caption(said(hint.format(step=study.step_word)), wrap=True)
            if not is_alone:
                _action("Drop this part", f"drop {tag}", "close", partial(_drop, form, tag))
    return kind, read


def _drop(form: _Form, tag: str) -> None:
    if len(form.parts) > 1:
        form.parts.pop(tag, None)


def _following(kind: str, last: Part) -> tuple[str, Part]:
    """After a part that ends, its next phase. Beside one that goes on, something else done as often."""
    if last.to_step:
        return kind, replace(last, from_step=last.to_step + 1, to_step=None)
    if kind == starts.RATE:
        return kind, Change("fecundity", times=1.1)
    other = starts.CONTRACEPTION if kind in (starts.CULL, starts.GATHER) else starts.RATE
    return other, replace(starts.first_part(other, state.study()), every=last.every)


def _preview(draft: Scenario) -> str:
    study = state.study()
    if not study.every_population[0].outcome.table:
        return ""
    table = apply_changes(study.table, draft, census=study.settings.census)
    column = replace(study.comparison.outcomes[0], table=table, scenario=draft)
    return f"With this what-if: {growth.verdict(column).sentence}"


def _existing() -> None:
    study = state.study()
    for position, scenario in enumerate(study.scenarios):
        with st.container(horizontal=True, vertical_alignment="center"):
            details = describe(scenario.parts, study.step_word)
            described = "" if details == scenario.name else f": {literal(details)}"
            st.markdown(f"**{literal(scenario.name)}**{described}", width="content")
            _action("Edit", f"edit {position}", "edit", partial(edit, scenario))
            _action("Remove", f"remove {position}", "delete", partial(_remove, "scenarios", position))
    for position, population in enumerate(study.populations):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            renaming = widgets.bound(f"name of {population.name}", partial(state.rename, position + 1))
            st.text_input("Another population", population.name, width=300, **renaming)
            _action(
                "Make it the baseline",
                f"swap {position}",
                "swap_horiz",
                partial(state.make_baseline, population.name),
            )
            _action("Remove", f"part {position}", "delete", partial(_remove, "populations", position))


def _action(label: str, key: str, icon: str, do: Callable[[], None]) -> None:
    st.button(label, key, on_click=do, type="tertiary", icon=f":material/{icon}:")


def _remove(kind: str, position: int) -> None:
    study = state.study()
    items = getattr(study, kind)
    if position >= len(items):
        return  # A second click came before the first was answered.
    plan, name = study.forecast, items[position].name
    if kind == "scenarios" and name == _form().editing:
        close()
    if kind == "populations":
        years = {year: weight for year, weight in plan.years.items() if year != name}
        plan = replace(plan, years=years if any(years.values()) else {})
    elif plan.bad_year == name:
        plan = replace(plan, bad_year=None)
    state.update(**{kind: items[:position] + items[position + 1 :]}, forecast=plan)
