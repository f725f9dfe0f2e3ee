"""A study as one page to print or forward. It runs no script and fetches nothing."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from html import escape
from pathlib import Path

from lifetable.base.errors import LifeTableError
from lifetable.base.notes import KINDS, Note, of_kind, once
from lifetable.base.wording import figure as rounded
from lifetable.base.wording import listed, quoted, typeset
from lifetable.charts.experiment import RATES_TITLE, rates_chart, treatment_charts
from lifetable.charts.figure import Figure
from lifetable.charts.study import (
    comparison_charts,
    curves_chart,
    elasticity_chart,
    life_cycle_chart,
    styled_curves,
)
from lifetable.export import brief
from lifetable.export.figures import WIDTH, svg
from lifetable.export.markup import said, table, tag
from lifetable.export.methods import methods, references
from lifetable.export.worked import worked_cells, worksheet_keys
from lifetable.findings.comparison import comparison_table
from lifetable.findings.experiment import experiment_table
from lifetable.findings.finding import Finding
from lifetable.findings.study import findings_for
from lifetable.findings.survival import curve_type
from lifetable.forecast.options import ForecastOptions
from lifetable.forecast.results import Forecast
from lifetable.study.curves import curve_cells, three_types
from lifetable.study.data import TableData
from lifetable.study.forecasting import lenient_forecast
from lifetable.study.study import Study
from lifetable.table.life_table import LifeTable
from lifetable.whatif.changes import describe
from lifetable.whatif.population import population_of

Sections = dict[str, Iterable[str]]
_STYLE = Path(__file__).with_suffix(".css")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_CONCLUSIONS = ("verdict", "too_few", "helps_most", "populations_differ", "life_expectancies")
_ACTING = ("where_to_act", "harvest", "birth_control", "why_it_changed")
_OF_THE_FORECAST = ("recommendation", "projected_size", "risk")
# As many columns of a matrix as fit across a sheet.
_MOST_COLUMNS = 9
_MOST_TREATMENTS = 4
_WIDE_CHART = 600
# Worked tables are printed for as long as they come to no more rows than this, which is about two sheets.
_MOST_WORKED_ROWS = 80


def report_html(study: Study, *, in_brief: bool = False) -> str:
    """With a forecast it opens on the decision, which is all of it `in_brief`; otherwise on R0, G and r."""
    result, fault = _forecast_of(study)
    found = _findings(study, has_forecast=bool(result))
    notes = _notes_of(study, found)
    body = [tag("h1", _title(study, has_forecast=bool(result))), tag("p", _byline(study), "quiet small")]
    if result:
        answer = " ".join(each.sentence for each in _about(found, ["recommendation"]))
        doubts = [each.sentence for each in _about(found, ["too_few"])]
        sheet = brief.decision(study, result, answer, [*doubts, *of_kind(notes, "warning")])
        # The chart comes last, and takes the room that is left on the sheet.
        drawn = _chart(*brief.chart_of(study, result), _WIDE_CHART)
        body = [brief.on_one_sheet([*body, *sheet, drawn], result)]
        if in_brief:
            return _document(study, body)
        sections = _for_a_manager(study, result, found, notes)
    else:
        body.append(tag("p", study.description, "quiet"))
        sections = _for_a_student(study, fault, found, notes)
    sections |= {"Methods": [said(methods(study, result))], "Sources": _sources(study, result)}
    for heading, parts in sections.items():
        if shown := list(parts):
            body += [tag("h2", heading), *shown]
    return _document(study, body)


def _document(study: Study, body: Sequence[str]) -> str:
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">{tag("title", study.title)}'
        f"<style>{_STYLE.read_text('utf-8')}</style></head><body>\n" + "\n".join(body) + "\n</body></html>\n"
    )


def _for_a_student(study: Study, fault: str, found: Sequence[Finding], notes: Sequence[Note]) -> Sections:
    warnings = [*filter(None, [fault]), *of_kind(notes, "warning")]
    return {
        "Conclusion": [
            *(said(each, "conclusion") for each in _conclusions(study, found)),
            *(said(each, "warning") for each in warnings),
        ],
        "The experiment": _experiment(study),
        "Comparison": [table(comparison_table(study).items(), kind="growth"), *_what_ifs(study)],
        "The working": _working(study),
        "Figures": _figures(study, has_forecast=False),
        "Survivorship curves": _curves(study) if study.view.curves or not study.experiment else [],
        "Where to act": _acting(study, _about(found, _ACTING)),
        "Other findings": _other_findings(found),
        "Input": _inputs(study),
        "Warnings and assumptions": _notes(notes),
    }


def _conclusions(study: Study, found: Sequence[Finding]) -> Iterator[str]:
    """Among several populations, what is said of the first alone carries its name."""
    for each in _about(found, _CONCLUSIONS):
        if each.topic == "verdict" and _about(found, ["life_expectancies"]):
            continue  # It would only ask for births.
        is_of_the_first = study.populations and each.topic in ("verdict", "too_few")
        yield f"For {quoted(study.title)}: {each.sentence}" if is_of_the_first else each.sentence


def _for_a_manager(
    study: Study, result: Forecast, found: Sequence[Finding], notes: Sequence[Note]
) -> Sections:
    """What follows the first sheet, which has given the warnings."""
    left_alone = _about(found, ["projected_size", "risk"])
    growth = [each for each in _about(found, _CONCLUSIONS) if each.topic != "too_few"]
    return {
        "The study": [tag("p", study.description)] if study.description else [],
        "Plans": brief.plans_in_full(study, result),
        "Forecast settings": [brief.settings_in_full(study, result)],
        "Input": _inputs(study),
        "Notes": _notes([note for note in notes if note.kind != "warning"]),
        "Comparison": [
            *(said(each.sentence) for each in (*left_alone, *growth)),
            table(comparison_table(study).items(), kind="growth"),
        ],
        "The experiment": _experiment(study),
        "Figures": _figures(study, has_forecast=True),
        "Survivorship curves": _curves(study) if study.view.curves else [],
        "Where to act": _acting(study, _about(found, _ACTING)),
        "Other findings": _other_findings(found),
    }


def _title(study: Study, *, has_forecast: bool) -> str:
    """Several populations side by side are not about the first alone."""
    if study.populations and not has_forecast:
        return listed(each.name for each in study.every_population)
    return study.title


def _byline(study: Study) -> str:
    today = date.today()
    return " · ".join(filter(None, [f"{today.day} {today:%B %Y}", study.source]))


def _findings(study: Study, *, has_forecast: bool) -> list[Finding]:
    found = [replace(each, sentence=_with_whole_names(each.sentence, study)) for each in findings_for(study)]
    if not has_forecast:
        return [each for each in found if each.topic not in _OF_THE_FORECAST]
    # With no figures, it only points to the forecast.
    return [each for each in found if each.topic != "helps_most" or each.figures]


def _with_whole_names(sentence: str, study: Study) -> str:
    """A sentence cuts a long name short, but paper has room. Names that begin alike cannot be told apart."""
    names = [scenario.name for scenario in study.scenarios]
    short = list(map(quoted, names))
    for name, cut in zip(names, short):
        if short.count(cut) == 1:
            sentence = sentence.replace(cut, f"“{name}”")
    return sentence


def _notes_of(study: Study, found: Sequence[Finding]) -> list[Note]:
    of_letters = study.experiment.own_notes if study.experiment else ()
    notes = once(
        [
            *study.comparison.notes,
            *of_kind(of_letters, "warning"),
            *(note for each in found for note in each.notes),
        ]
    )
    shortened = {note.in_short for note in notes if note.in_short != note}
    return [Note(_with_whole_names(note, study), note.kind) for note in notes if note not in shortened]


def _about(found: Sequence[Finding], topics: Sequence[str]) -> list[Finding]:
    return [each for topic in topics for each in found if each.topic == topic]


def _other_findings(found: Sequence[Finding]) -> list[str]:
    placed = (*_CONCLUSIONS, *_ACTING, *_OF_THE_FORECAST)
    return [said(each.sentence) for each in found if each.topic not in placed]


def _sources(study: Study, result: Forecast | None) -> Iterator[str]:
    if study.source:
        yield tag("p", f"Data: {study.source}")
    yield from (tag("p", each) for each in references(study, result))


def wants_forecast(study: Study) -> bool:
    """It has planned one, or has a what-if that only a forecast can follow."""
    is_planned = study.forecast != ForecastOptions(aim=study.forecast.aim)
    return is_planned or any(scenario.caveat for scenario in study.comparison.scenarios)


def _forecast_of(study: Study) -> tuple[Forecast | None, str]:
    if not wants_forecast(study):
        return None, ""
    try:
        return lenient_forecast(study), ""
    except LifeTableError as error:
        return None, f"The forecast could not be made. {error}"


def _chart(figure: Figure, title: str, width: int = WIDTH) -> str:
    try:
        drawn = svg(figure, title, width)
    except LifeTableError as error:
        return said(f"{error} {figure.alt}", "warning")
    return f'<figure role="img" aria-label="{escape(figure.alt)}">{drawn}</figure>'


def _what_ifs(study: Study) -> Iterator[str]:
    for scenario in study.comparison.scenarios:
        if (described := describe(scenario.parts, study.step_word)) != scenario.name:
            yield f"<p>{tag('b', scenario.name)}: {escape(described)}.</p>"


def _working(study: Study) -> Iterator[str]:
    """The baseline's worked table, and then each what-if's."""
    rows = 0
    for name, life_table in study.comparison.tables.items():
        if not population_of(life_table).rows_are_given:
            continue
        rows += len(life_table)
        if rows > _MOST_WORKED_ROWS:
            yield tag("p", f"The tables from “{name}” on are in the workbook.", "quiet")
            return
        yield _worked(study, name, life_table, worksheet_keys(life_table))


def _worked(study: Study, name: str, life_table: LifeTable, keys: Sequence[str]) -> str:
    columns = [
        (column.heading, [cell if isinstance(cell, str) else rounded(cell, 4) for cell in column.cells])
        for column in worked_cells(life_table, keys, study.settings.notation)
    ]
    return f'<div class="worked">{tag("h3", name)}{table(columns)}</div>'


def _experiment(study: Study) -> Iterator[str]:
    if not (experiment := study.experiment):
        return
    labels, *columns = experiment_table(experiment)
    for first in range(0, len(columns), _MOST_TREATMENTS):
        yield table([labels, *columns[first : first + _MOST_TREATMENTS]])
    yield from (said(note, "quiet") for note in experiment.own_notes if note.kind != "warning")
    yield _chart(rates_chart(experiment), RATES_TITLE)
    for name, treatment in experiment.treatments.items():
        yield from (_chart(figure, title) for title, figure in treatment_charts(name, treatment).items())


def _figures(study: Study, *, has_forecast: bool) -> Iterator[str]:
    for name, (title, figure) in comparison_charts(study).items():
        if not (name == "size" and has_forecast):
            yield _chart(figure, title)
    if diagram := life_cycle_chart(study):
        yield _chart(diagram, "The life cycle")


def _curves(study: Study) -> Iterator[str]:
    """A report with a forecast is a manager's, and has these only if they were edited."""
    if curves := styled_curves(study):
        yield _chart(curves_chart(study, curves), "The three types of survivorship curve")
    yield from (said(curve_type(table, name).sentence) for name, (table, _) in curves.items())
    types = three_types(study)
    if faults := [f"{curve.name}: {curve.outcome.error}" for curve in types if curve.outcome.error]:
        yield from (said(fault, "warning") for fault in faults)
        yield table((name.replace("age", "Age"), cells) for name, cells in curve_cells(study).items())
        return
    for curve in types:
        yield _worked(study, curve.name, curves[curve.name][0], ("x", "Sx", "lx", "gx"))


def _acting(study: Study, found: Sequence[Finding]) -> Iterator[str]:
    yield from (said(each.sentence) for each in found)
    if found:
        drawn = elasticity_chart(study.table, by_stage=bool(study.table.stages))
        yield _chart(drawn, "How strongly growth responds to each rate")


def _inputs(study: Study) -> list[str]:
    return [part for each in study.every_population for part in _input(each.name, each.data)]


def _input(name: str, data: TableData) -> Iterator[str]:
    yield tag("h3", name)
    for labels, *columns in data.as_entered():
        for first in range(0, len(columns), _MOST_COLUMNS):
            yield table([labels, *columns[first : first + _MOST_COLUMNS]])
    yield tag("p", data.options_in_words(), "quiet")


def _notes(notes: Sequence[Note]) -> Iterator[str]:
    for kind in KINDS:
        if items := "".join(tag("li", typeset(note)) for note in of_kind(notes, kind)):
            yield tag("h3", f"{kind.capitalize()}s") + f"<ul>{items}</ul>"
