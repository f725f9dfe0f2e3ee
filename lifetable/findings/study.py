"""Everything that can be concluded from a study, with the choices that the page starts from."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from lifetable.base.errors import LifeTableError, LimitError, UndefinedError
from lifetable.findings import certainty, forecast, growth, management, survival
from lifetable.findings.finding import Finding
from lifetable.findings.verdict import in_its_year, verdict_of
from lifetable.findings.what_to_measure import what_to_measure
from lifetable.matrix.matrix import Matrix
from lifetable.matrix.stages import stage_matrix
from lifetable.records.laws import fit_laws
from lifetable.study.forecasting import forecaster_for, lenient_forecast
from lifetable.study.study import Study, as_study
from lifetable.table.life_table import LifeTable
from lifetable.whatif.compare import Outcome
from lifetable.whatif.population import population_of


def findings_for(study: Study | LifeTable | Matrix) -> list[Finding]:
    """Every conclusion that the study supports, the most important first.

    >>> harvest = {found.topic: found for found in findings_for(load_study("loggerhead"))}["harvest"]
    >>> harvest.sentence
    'λ is 0.963, so the population is not growing. No harvest is sustainable.'
    """
    whole = as_study(study).checked()
    found: list[Finding | None] = []
    for questions in (_growth, _management, _certainty, _forecast, _matrix, _survival):
        # A table may have no births, no durations or no sample size, and then has no such finding.
        with suppress(LifeTableError if questions in (_forecast, _matrix) else UndefinedError, LimitError):
            for finding in questions(whole):
                found.append(finding)
    return [finding for finding in found if finding]


def _growth(study: Study) -> Iterator[Finding | None]:
    baseline = study.comparison.outcomes[0]
    found, doubt = growth.verdict(baseline), verdict_of(baseline).doubt
    yield replace(found, notes=(doubt, *found.notes)) if doubt else found
    yield certainty.too_few(study).get(baseline.name)
    yield growth.helps_most(study.comparison, study.forecast.aim)


def _management(study: Study) -> Iterator[Finding | None]:
    by_stage = bool(study.table.stages)
    yield management.where_to_act(study, by_stage=by_stage)
    yield management.harvest(study)
    yield management.birth_control(study)
    for scenario in study.comparison.scenarios:
        if scenario.last_phase:
            with suppress(UndefinedError):
                yield management.why_it_changed(study, scenario, by_stage=by_stage)


def _certainty(study: Study) -> Iterator[Finding | None]:
    yield certainty.how_sure(study)
    yield from certainty.populations_differ(study)
    if study.table.has_errors:
        yield what_to_measure(study)


def _forecast(study: Study) -> Iterator[Finding | None]:
    yield from forecast.forecast_findings(study, lenient_forecast(study))


def matrix_findings(column: Outcome, table: LifeTable, model: Matrix) -> list[Finding]:
    """On the matrix of one column's table."""
    rates = [forecast.matrix_growth(table, model)]
    if stages := stage_matrix(table):
        rates.append(forecast.stage_growth(table, stages))
    return [*(in_its_year(found, column) for found in rates), forecast.settling(model)]


def _matrix(study: Study) -> Iterator[Finding | None]:
    model = population_of(study.table).matrix(study.settings.census)
    yield from matrix_findings(study.comparison.outcomes[0], study.table, model)
    if (forecaster := forecaster_for(study)).start.any():
        yield forecast.carried_on(forecaster.model, forecaster.start)


def _survival(study: Study) -> Iterator[Finding | None]:
    yield survival.life_expectancies(study.comparison)
    if study.table.has_rows:
        yield survival.curve_type(study.table)
        yield survival.best_law(fit_laws(study.table))
