"""The what-ifs' controls and the table of R0, G and r, as one element."""

from collections import Counter
from typing import Any

from lifetable.base.notes import Note
from lifetable.base.wording import in_notation, plural, typeset, typeset_figure
from lifetable.charts.palette import series_style
from lifetable.charts.tables import styles_for
from lifetable.dashboard.compare import dial
from lifetable.dashboard.compare.chart import Shown
from lifetable.dashboard.parts import mount
from lifetable.dashboard.session import state
from lifetable.findings.comparison import Column, columns_of, headline
from lifetable.findings.figures import Measure
from lifetable.study.study import Study
from lifetable.whatif.population.protocol import DRAWN

_KEY = "board"


def contents(shown: Shown | None) -> dict[str, Any]:
    study = state.study()
    columns, measures, looks = columns_of(study), headline(study), styles_for(study)
    notation, unit = study.settings.notation, study.table.time_unit
    rows = [(measure.heading(notation=notation), measure.meaning_in(unit)) for measure in measures]
    if _is_survival_only(measures):
        rows.append(("Curve", "of survivorship"))
    # A warning on one column stands in it. The rest stand under them all.
    times_given = Counter(note for column in columns for note in column.verdict.warnings)
    lone = [note for note, times in times_given.items() if times == 1 < len(columns)]
    general = [note for note in study.comparison.warnings if not any(own in note for own in lone)]
    return {
        "controls": dial.controls(shown),
        "rows": rows,
        "columns": [_card(study, column, measures, looks[column.outcome.name], lone) for column in columns],
        "warnings": list(map(typeset, general)),
        "edit": _last_edit(study),
    }


def show(data: dict[str, Any]) -> None:
    last_move = state.scratch("last move", dict[str, Any])

    def take() -> None:
        if moves := state.sent_by(_KEY, "moves"):
            dial.take(moves)
            last_move.update(moves[-1])

    mount(__file__, data=data | {"answered": last_move.get("id")}, key=_KEY, on_moves_change=take)


def _is_survival_only(measures: list[Measure]) -> bool:
    return not measures[0].is_main


def _card(
    study: Study, column: Column, measures: list[Measure], style: int, lone: list[Note]
) -> dict[str, Any]:
    outcome, verdict = column.outcome, column.verdict
    figures = [typeset_figure(outcome.figures[measure.key]) for measure in measures]
    if outcome.table and _is_survival_only(measures):
        kind = outcome.table.summary.curve_type
        figures.append(f"Type {kind}" if kind else "Unclear")
    unit = "" if column.time_unit == study.table.time_unit else f" (figures in {plural(column.time_unit)})"
    cautions = [verdict.too_few, *(note for note in verdict.warnings if note in lone)]
    return {
        "name": outcome.name,
        "colour": series_style(style).colour,
        "figures": figures if outcome.table else [],
        "verdict": typeset(verdict.words + unit),
        "tone": verdict.tone,
        "caveat": typeset(verdict.caveat),
        "cautions": [typeset(text) for text in cautions if text],
    }


def _last_edit(study: Study) -> str:
    """Such as "R0 1.000 → 2.000"."""
    edited = state.work().edited
    if not edited or edited[0] is not study.data:
        return ""
    before, after = edited[1].figures(), study.table.summary.figures()
    known = [key for key in DRAWN if before[key] is not None]
    moves = {key: (typeset_figure(before[key]), typeset_figure(after[key])) for key in known}
    parts = [f"{key} {was} → {now}" for key, (was, now) in moves.items() if was != now]
    if "R0" in " ".join(parts):
        parts = [part for part in parts if not part.startswith("e0")]
    text = " · ".join(parts).replace("e0", "life expectancy")
    return in_notation(f"Your edit: {text}", study.settings.notation) if parts else ""
