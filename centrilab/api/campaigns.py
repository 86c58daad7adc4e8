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
from centrilab.errors import InputError, RangeWarning, SetupError
from centrilab.physics.checks import positive
from centrilab.physics.dimensions import FLOW, SPEED, TEMPERATURE
from centrilab.pipeline.stored_models import is_current, stored_models
from centrilab.prediction import flows
from centrilab.prediction.from_yields import yield_model
from centrilab.prediction.model import Prediction
from centrilab.prediction.plan import Plan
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
    cells = cells.str.replace(r"^'(?=\s*[=+@-])", "", regex=True)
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
    columns of runs.csv, such as a regressor. `curve` takes the place of the calibration.
    """

    def __init__(
        self,
        campaign: str | os.PathLike[str],
        *,
        machine: str,
        material: str,
        speed: float,
        feed: Distribution | None = None,
        discs: int | None = None,
        temperature: float | None = None,
        feed_zone: str = "",
        disc_position: str | None = None,
        columns: Mapping[str, float] | None = None,
        curve: Curve | None = None,
    ) -> None:
        SPEED.warn_of_slip("speed", speed)
        TEMPERATURE.warn_of_slip("temperature", temperature)
        opened = _opened(campaign)
        if not is_current(opened):
            with contextlib.suppress(InputError):  # results that cannot be written are worked out in memory
                _run(opened, tables_only=not (opened.results / "index.html").exists())
        models, self._warnings = stored_models(opened)
        given = {
            "speed_rpm": speed / rad_per_s(1),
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
        )
        self._model = yield_model(models, plan)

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

    def best_flow(self, other: "Predictor") -> float:
        """The flow (m³/s) at which this material's yield most exceeds that of another, to be removed."""
        best = flows.best_flow(self._model, other._model)
        if not best.is_peak:
            warnings.warn(NoPeak().message(), RangeWarning, stacklevel=2)
        return best.flow_L_h * L_H
