"""A what-if at every strength, worked out beforehand so that a slider can move through them at once."""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lifetable.base.arrays import Floats, round_up
from lifetable.base.errors import ChangeError
from lifetable.base.search import just_enough
from lifetable.base.wording import counted, percent, plain
from lifetable.matrix.matrix import Census
from lifetable.table.life_table import LifeTable
from lifetable.whatif.changes import Change, Scenario, describe
from lifetable.whatif.population import population_of
from lifetable.whatif.population.protocol import Reach, Variants
from lifetable.whatif.shares import with_shares

# A long table or a large matrix gets fewer notches, so that an edit stays quick.
_NOTCHES, _FEW_NOTCHES, _LONG_TABLE, _LARGE_MATRIX = 100, 20, 200, 20
_FURTHEST_SHIFT = 3
# Break-even is looked for between these multiples of the slider's usual reach, up to the last.
_LOOKS = np.array([0, 0.25, 0.5, 0.75, 1, 2, 5, 10, 25])
_CLOSE = 1e-11
_CURVES = ("lx", "lxbx")
_NOW = re.compile(r" \(now [^()]*\)$")


@dataclass(frozen=True)
class Dial:
    """A setting is the amount of a lone change, the number in a lone action, or the strength of several."""

    began: Scenario
    census: Census = "post"

    @property
    def _lone(self) -> Change | None:
        return self.began.changes[0] if len(self.began.changes) == len(self.began.parts) == 1 else None

    @property
    def start(self) -> float:
        if len(self.began.parts) != 1:
            return 1.0
        return self._lone.amount if self._lone else self.began.actions[0].number

    def at(self, setting: float) -> Scenario:
        amounts = self._amounts(np.array([setting]))
        changes = [
            change if amount is None else change.with_amount(round(float(amount[0]), 12))
            for change, amount in zip(self.began.changes, amounts)
        ]
        is_lone = len(self.began.parts) == 1
        actions = [
            each.with_number(setting) if is_lone else each.scaled(setting) for each in self.began.actions
        ]
        return replace(self.began, changes=tuple(changes), actions=tuple(actions))

    def moved_to(self, setting: float, step: str) -> Scenario:
        """With a name that stays true: “Double survivors” at another strength says so."""
        if setting == self.start:
            return self.began
        moved, name = self.at(setting), self.began.name
        if name == describe(self.began.parts, step):
            return replace(moved, name=describe(moved.parts, step))
        return replace(moved, name=f"{_NOW.sub('', name)} (now {self.in_words(setting)})")

    def in_words(self, setting: float) -> str:
        if self._lone:
            amount, sign = plain(setting, 3), "+" if setting > 0 else ""
            return self._lone.operation.beside_dial.format(amount=amount, sign=sign)
        if len(self.began.parts) > 1:
            return f"{percent(setting)} strength"
        return percent(setting) if self.began.actions[0].is_share else counted(setting, "female")

    def _amounts(self, settings: Floats) -> list[Floats | None]:
        """For each change. Among several, one that sets a value or moves births stays as it is."""
        if self._lone:
            return [settings]
        amounts: list[Floats | None] = []
        for change in self.began.changes:
            operation = change.operation
            scaled = np.maximum(
                operation.neutral + settings * (change.amount - operation.neutral), operation.least
            )
            amounts.append(scaled if operation.scales else None)
        return amounts

    def variants(self, table: LifeTable, settings: Floats, keys: Collection[str]) -> Variants:
        """Those of its last phase, one row a setting."""
        if self.began.last_shares:
            return self._with_shares(table, settings, keys)
        population, phase = population_of(table), self.began.last_phase
        amounts = [own for change, own in zip(self.began.changes, self._amounts(settings)) if change in phase]
        if self._lone and self._lone.operation.moves_rows:
            rows = [population.variants(self.at(setting).changes, (), keys) for setting in settings]
        elif all(amount is None for amount in amounts):
            rows = [population.variants(phase, (), keys)] * settings.size
        else:
            return population.variants(phase, amounts, keys)
        return Variants.joined(rows)

    def _with_shares(self, table: LifeTable, settings: Floats, keys: Collection[str]) -> Variants:
        """Each setting has a matrix of its own, and so its own rows."""
        ages = table.ages
        values = {
            key: np.full((settings.size, ages.size) if key in _CURVES else settings.size, np.nan)
            for key in keys
        }
        applies = np.zeros(settings.size, dtype=bool)
        for row, setting in enumerate(settings.tolist()):
            with suppress(ChangeError):
                steady = with_shares(table, self.at(setting), self.census)
                own = population_of(steady).variants((), (), keys)
                applies[row] = True
                for key, value in own.values.items():
                    values[key][row] = np.interp(ages, own.ages, value[0]) if key in _CURVES else value[0]
        return Variants(values, ages, applies)

    def notches(self, table: LifeTable) -> tuple[Floats, float | None]:
        """The settings that a slider stops at, and the one among them at which the population breaks even."""
        if self._lone and self._lone.operation.moves_rows:
            reach = max(abs(self.start), _FURTHEST_SHIFT)
            return np.arange(-reach, reach + 1), None
        least, usual, most = self._range(table)
        # The slider goes down to 0, but a count cannot fall below the next age's.
        weakest = self._reach(table).least if self._lone and self._lone.times is not None else least
        looks = np.clip(np.append(least + _LOOKS * (usual - least), self.start), weakest, most)
        even = self._break_even(table, np.unique(looks)) if self.began.settles else None
        highest = max(min(max(usual, 1.25 * (even or 0)), most), self.start)
        is_slow = len(table) > _LONG_TABLE or len(population_of(table).stages) > _LARGE_MATRIX
        is_slow |= bool(self.began.last_shares)
        step = round_up((highest - least) / (_FEW_NOTCHES if is_slow else _NOTCHES))
        if self.began.counts_animals and len(self.began.parts) == 1:
            step = max(step, 1)
        regular = step * np.arange(math.ceil(least / step), math.floor(highest / step + 1e-9) + 1)
        even = None if even is None else round(even, 10)
        return np.unique(
            np.append(regular.round(10), [self.start, self.start if even is None else even])
        ), even

    def _range(self, table: LifeTable) -> tuple[float, float, float]:
        """The least setting, the most that is usually wanted, and the most that has any point."""
        usual = 2 * abs(self.start) or 1
        if len(self.began.parts) == 1 and self.began.last_shares:
            return 0, 1, 1
        if not self._lone:
            return 0, usual, math.inf
        if self._lone.times is not None:
            return 0, max(usual, 2), max(self._reach(table).most, 1)
        is_chance = self._lone.rate in ("survival", "mortality")
        return max(-usual, self._lone.operation.least), usual, 1 if is_chance else math.inf

    def _reach(self, table: LifeTable) -> Reach:
        return population_of(table).reach(self.began.changes[0].with_amount(1))

    def _break_even(self, table: LifeTable, settings: Floats) -> float | None:
        """The setting nearest to where it began at which R0 is 1."""

        def excess(at: Floats) -> Floats:
            above = self.variants(table, at, ["R0"]).values["R0"] - 1
            if (is_missing := np.isnan(above)).any():  # A matrix may have no R0.
                return np.where(is_missing, self.variants(table, at, ["r"]).values["r"], above)
            return above

        found = excess(settings)
        if (exact := settings[np.abs(found) < 1e-12]).size:
            return float(exact[np.abs(exact - self.start).argmin()])
        if not (crossings := np.flatnonzero(found[:-1] * found[1:] < 0)).size:
            return None
        first = crossings[np.abs(settings[crossings] - self.start).argmin()]
        declines, grows = settings[first : first + 2][np.argsort(found[first : first + 2])]
        return just_enough(lambda setting: excess(np.array([setting]))[0], declines, grows, _CLOSE)
