"""What survival looks like: its shape, its median, and whether groups differ."""

from dataclasses import replace

from lifetable.base.wording import duration, figure, listed, plain, quoted
from lifetable.findings.finding import Finding
from lifetable.records.analysis import Analysis
from lifetable.records.curve import SurvivalCurve
from lifetable.records.frailty import Mixture
from lifetable.records.kaplan_meier import FEW_EXPECTED
from lifetable.records.laws import Fits
from lifetable.table.life_table import LifeTable
from lifetable.table.shape import MEANING, closest_type, has_rising_limb, is_u_shaped, shape_score
from lifetable.whatif.compare import Comparison

_SIGNIFICANT = 0.05
_SMALLEST_P_SHOWN = 0.001
# Laws whose AIC is within this of the best fit about as well.
_AIC_TIE = 2
_HAZARD = {
    "I": "The hazard rises with age, and the cumulative hazard bends upwards.",
    "II": "The hazard is about level, and the cumulative hazard is close to a straight line.",
    "III": "The hazard falls with age, and the cumulative hazard flattens out.",
}
_U_SHAPED = "The hazard is high in the young, falls, and rises again with age."


def curve_type(table: LifeTable, name: str = "This curve") -> Finding:
    figures = {"shape_score": shape_score(table)}
    subject = f"The curve under {quoted(name)}" if name.startswith("Type ") else name
    if (kind := table.summary.curve_type) is not None:
        # "Type I is closest to Type I" would say nothing.
        start = (
            f"In Type {kind}," if name == f"Type {kind}" else f"{subject} is closest to Type {kind}, in which"
        )
        if kind == "III" and is_u_shaped(table):
            sentence = f"{subject} is closest to Type III, but the old die fast as well as the young."
            return Finding("curve_type", sentence, kind, figures)
        return Finding("curve_type", f"{start} {MEANING[kind]}.", kind, figures)
    if has_rising_limb(table):
        sentence = f"{subject} is given no type, since the youngest ages were not counted in full."
        return Finding("curve_type", sentence, "", figures)
    if closest := closest_type(table):
        sentence = f"{subject} looks like Type {closest}, but there are too few animals to tell."
        return Finding("curve_type", sentence, "too few", figures)
    return Finding("curve_type", f"{subject} has too few ages or deaths to be given a type.", "", figures)


def life_expectancies(comparison: Comparison) -> Finding | None:
    """Of several populations with no births, such as a cemetery's, the longest first."""
    unit = comparison.baseline.time_unit
    columns = [column for column in comparison.outcomes if column.table and not column.scenario]
    if any(column.figures["R0"] is not None for column in columns):
        return None
    lengths = {
        column.name: length
        for column in columns
        if column.table and column.table.time_unit == unit and (length := column.figures["e0"])
    }
    if len(lengths) < 2:
        return None
    ranked = sorted(lengths, key=lambda name: -lengths[name])
    parts = (f"{duration(float(plain(lengths[name], 3)), unit)} for {quoted(name)}" for name in ranked)
    return Finding("life_expectancies", f"Life expectancy at birth is {listed(parts)}.", "", dict(lengths))


def hazard_shape(table: LifeTable) -> Finding:
    """The curve's type, and what that means for its hazard."""
    found = curve_type(table)
    hazard = (
        _U_SHAPED if found.answer in ("I", "III") and is_u_shaped(table) else _HAZARD.get(found.answer, "")
    )
    return replace(found, sentence=f"{found.sentence} {hazard}".strip())


def best_law(result: Fits) -> Finding | None:
    """The law with the lowest AIC. None if the laws could not be ranked."""
    scores = {fit.law.name: fit.aic for fit in result.fits if fit.aic is not None}
    if not scores:
        return None
    best = min(scores, key=scores.__getitem__)
    rivals = [name for name, score in scores.items() if name != best and score < scores[best] + _AIC_TIE]
    tie = f", but {listed(rivals)} cannot be told from it" if rivals else ""
    return Finding("best_law", f"The {best} law fits best{tie}.", best, scores, result.notes)


def median_of(curve: SurvivalCurve, unit: str) -> str:
    if curve.median_range is None:
        return "not reached"
    low, high = (float(plain(end, 3)) for end in curve.median_range)
    return duration(high, unit) if low == high else f"between {plain(low)} and {duration(high, unit)}"


def median_survival(analysis: Analysis, unit: str) -> Finding:
    parts = []
    for name, curve in analysis.curves.items():
        whose = f" for {name}" if len(analysis.curves) > 1 else ""
        parts.append(median_of(curve, unit) + whose)
    figures = {name: curve.median for name, curve in analysis.curves.items()}
    return Finding("median_survival", f"Median survival is {listed(parts, 5)}.", "", figures, analysis.notes)


def groups_differ(analysis: Analysis) -> Finding | None:
    """The log-rank test's verdict. None where there is no test."""
    if analysis.test is None:
        return None
    statistic, freedom, p_value, least_expected = analysis.test
    if least_expected < FEW_EXPECTED:
        answer, verdict = "too few", "A group is too small to tell whether the groups differ"
    elif p_value < _SIGNIFICANT:
        answer, verdict = "differ", "The groups differ by more than chance would explain"
    else:
        answer, verdict = "could be chance", "Chance alone could explain the difference between the groups"
    chance = f"p < {_SMALLEST_P_SHOWN}" if p_value < _SMALLEST_P_SHOWN else f"p = {figure(p_value)}"
    sentence = f"{verdict} (log-rank test: χ² = {figure(statistic)}, {freedom} d.f., {chance})."
    return Finding("log_rank", sentence, answer, analysis.test._asdict())


def hidden_frailty(mixture: Mixture) -> Finding:
    falls = mixture.falls_at_first
    answer = "falls" if falls else "does not fall"
    sentence = (
        f"The population's hazard {answer} at first: b = {figure(mixture.ageing)} is "
        f"{'' if falls else 'not '}below p (1 − p) (a₁ − a₂)² = {figure(mixture.selection)}."
    )
    return Finding("hidden_frailty", sentence, answer, {"slope": mixture.ageing - mixture.selection})
