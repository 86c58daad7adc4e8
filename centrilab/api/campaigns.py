"""A whole campaign: its tables, and predictions from its calibration."""

import contextlib
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from centrilab.analysis.curves.rrsb import Curve
from centrilab.analysis.sizes.distribution import Distribution
from centrilab.campaign.config import Campaign, open_campaign
from centrilab.campaign.machines import rad_per_s
from centrilab.changes.published import FORMULA_GUARD
from centrilab.errors import InputError, RangeWarning, SetupError
from centrilab.physics.checks import positive
from centrilab.physics.dimensions import FLOW, SPEED, TEMPERATURE
from centrilab.pipeline.stored_models import is_current, stored_models
from centrilab.prediction import flows
from centrilab.prediction.from_yields import yield_model
from centrilab.prediction.limits import Limits, limited_window, window_rows
from centrilab.prediction.model import Prediction, YieldModel
from centrilab.prediction.plan import Plan, checked
from centrilab.prediction.turbidity import Turbidity
from centrilab.problems.of_predictions import NoPeak
from centrilab.stages.conditions import L_H

__all__ = ["Prediction", "Predictor", "run_campaign"]

_NAMES = (
    "trial",
    "run",
    "machine",
    "material",
    "feed_zone",
    "disc_position",
    "design",
    "against",
    "pair",
    "reference_run",
    "exclude",
    "flags",
    "file",
    "message",
    "compared",
    "why_not",
)


def _opened(campaign: str | os.PathLike[str]) -> Campaign:
    try:
        return open_campaign(Path(campaign))
    except SetupError as error:
        raise InputError(str(error)) from None


def _run(campaign: Campaign, tables_only: bool, cores: int | None = None) -> None:
    """In a process of its own, which takes the lock and the signals with it when it ends."""
    command = [sys.executable, "-P", "-m", "centrilab", "run", str(campaign.root)]
    if tables_only:
        command.append("--tables-only")
    if cores:
        command += ["--cores", str(cores)]
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", env=environment, check=False
    )
    if done.returncode not in (0, 1) or not is_current(campaign):
        raise InputError(re.sub(r"(?m)^Jobs .*\n", "", done.stderr).strip())


def _column(name: str, cells: "pd.Series[str]") -> "pd.Series[Any]":
    """Names stay text, and so does a user's own column with a code such as 007. Empty cells are NaN."""
    cells = cells.str.replace(FORMULA_GUARD.pattern, "", regex=True)
    if name in _NAMES:
        return cells
    filled = cells[cells != ""]
    if len(filled) and filled.isin(["true", "false"]).all():
        return cells.map({"true": True, "false": False})
    if not filled.str.match(r"0\d").any():
        with contextlib.suppress(ValueError):
            return pd.to_numeric(cells)
    return cells.where(cells != "")


def _table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    return pd.DataFrame({name: _column(name, table[name]) for name in table})


def run_campaign(
    campaign: str | os.PathLike[str], *, cores: int | None = None, tables_only: bool = False
) -> dict[str, pd.DataFrame]:
    """Do what `centrilab run` does, and return each table of `tables/` by its name, such as "runs".

    Data that was refused is in the table "problems". A wrong config, or a run that cannot finish,
    raises InputError.
    """
    opened = _opened(campaign)
    _run(opened, tables_only, cores)
    return {path.stem: _table(path) for path in sorted((opened.results / "tables").glob("*.csv"))}


class Predictor:
    """What `centrilab predict` does, in SI. It first brings the campaign up to date.

    `speed` is in rad/s and `temperature` in kelvin. A material that breaks takes its sheared feed from the
    campaign's runs, and needs no `feed`. Nor does one whose runs have only yields. `columns` gives other
    columns of runs.csv, such as a regressor. `curve` takes the place of the calibration. `yield_from`
    says which of the runs' yields is meant: "counts", "recorded", "solids" or "turbidity". Only `window` can
    do without a `speed`.
    """

    def __init__(
        self,
        campaign: str | os.PathLike[str],
        *,
        machine: str,
        material: str,
        speed: float | None = None,
        feed: Distribution | None = None,
        discs: int | None = None,
        temperature: float | None = None,
        feed_zone: str = "",
        disc_position: str | None = None,
        columns: Mapping[str, float] | None = None,
        curve: Curve | None = None,
        yield_from: str | None = None,
    ) -> None:
        SPEED.warn_of_slip("speed", speed)
        TEMPERATURE.warn_of_slip("temperature", temperature)
        opened = _opened(campaign)
        if not is_current(opened):
            with contextlib.suppress(InputError):  # results that cannot be written are worked out in memory
                _run(opened, tables_only=not (opened.results / "index.html").exists())
        models, self._warnings = stored_models(opened)
        given = {
            "speed_rpm": None if speed is None else speed / rad_per_s(1),
            "discs": discs,
            "temperature_C": None if temperature is None else temperature - 273.15,
        }
        numbers = {
            name: float(value) for name, value in {**(columns or {}), **given}.items() if value is not None
        }
        plan = Plan(
            machine=machine,
            material=material,
            numbers=numbers,
            feed=feed,
            feed_zone=feed_zone,
            disc_position=disc_position,
            curve=Curve(curve.k, curve.n) if curve else None,
            yield_from=yield_from,
        )
        checked(plan, models)
        self._models, self._plan = models, plan
        self._at_speed = None if speed is None else yield_model(models, plan)

    @property
    def _model(self) -> YieldModel:
        if self._at_speed is None:
            raise InputError("this needs the Predictor to have a speed. Only `window` can do without one.")
        return self._at_speed

    def _at(self, flow_L_h: float) -> Prediction:
        prediction = self._model.at(flow_L_h)
        return replace(prediction, warnings=(*prediction.warnings, *self._warnings))

    def at(self, flow: float) -> Prediction:
        """The prediction at a flow in m³/s."""
        positive(flow=flow)
        FLOW.warn_of_slip("flow", flow)
        return self._at(flow / L_H)

    def for_yield(self, target: float) -> Prediction:
        """The prediction at the flow that gives this yield."""
        return self._at(flows.required_flow(self._model, target))

    def assuring_yield(self, target: float) -> Prediction | None:
        """The prediction at the highest flow whose `yield_low` meets this yield; None if there is none."""
        flow = flows.assured_flow(self._model, target)
        return self._at(flow) if flow else None

    def window(
        self,
        *,
        target_yield: float | None = None,
        max_turbidity: float | None = None,
        max_lysis: float | None = None,
        feed_turbidity: float | None = None,
    ) -> pd.DataFrame:
        """What `centrilab window --json` gives, with a row for this speed, or else for each tested speed.

        Turbidities are on the scale of the runs' readings; yield and lysis are fractions. The columns name
        their units, as `flow_L_h` does. Where a speed is ruled out, that is NaN, and `limited_by` says why.
        """
        limit, feed = (
            None if value is None else Turbidity(value) for value in (max_turbidity, feed_turbidity)
        )
        speeds = [self._plan.speed_rpm] if self._at_speed else []
        points = limited_window(
            self._models, self._plan, speeds, Limits(target_yield, limit, max_lysis, feed)
        )
        numbers = ("flow_L_h", "assured_flow_L_h", "turbidity", "lysis", "sheared_median_um")
        return pd.DataFrame(window_rows(points, self._warnings)).astype(dict.fromkeys(numbers, float))

    def best_flow(self, other: "Predictor") -> float:
        """The flow (m³/s) at which this material's yield most exceeds that of another, to be removed."""
        best = flows.best_flow(self._model, other._model)
        if not best.is_peak:
            warnings.warn(NoPeak().message(), RangeWarning, stacklevel=2)
        return best.flow_L_h * L_H
