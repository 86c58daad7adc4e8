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
    """Analyse a campaign, as `centrilab run` does, and return its tables.

    Parameters
    ----------
    campaign : str or path
        The campaign's folder.
    cores : int, optional
        The number of cores to use, as for `--cores`.
    tables_only : bool, default False
        Whether to write only the tables, as for `--tables-only`.

    Returns
    -------
    dict of pandas.DataFrame
        Each table of the results by its name, such as "runs". Data that was refused is in the table
        "problems".

    Raises
    ------
    InputError
        If the config is wrong, or the run cannot finish.
    """
    opened = _opened(campaign)
    _run(opened, tables_only, cores)
    return {path.stem: _table(path) for path in sorted((opened.results / "tables").glob("*.csv"))}


class Predictor:
    """Predict new runs, as `centrilab predict` and `centrilab window` do, in SI.

    It first brings the campaign up to date.

    Parameters
    ----------
    campaign : str or path
        The campaign's folder.
    machine : str
        The name of a machine in config.yaml.
    material : str
        The name of a material in config.yaml.
    speed : float, in rad/s, optional
        The bowl's speed. Only `window` can do without it.
    feed : Distribution, optional
        The feed's sizes. A material that breaks takes its sheared feed from the campaign's runs, and needs
        none. Nor does one whose runs have only yields.
    discs : int, optional
        The number of discs, for a disc stack.
    temperature : float, in K, optional
        The feed's temperature.
    feed_zone : str, optional
        The name of the feed zone, for a material that breaks.
    disc_position : str, optional
        The position of the discs, where the machine has a calibration for each.
    columns : mapping, optional
        Numbers for other columns of runs.csv, such as a regressor, in those columns' own units.
    curve : Curve, optional
        A curve that takes the place of the calibration.
    yield_from : {"counts", "recorded", "solids", "turbidity"}, optional
        Which of the runs' yields is meant.

    Raises
    ------
    InputError
        If the config is wrong, or the plan does not fit the campaign.

    Warns
    -----
    RangeWarning
        If a speed, temperature or flow seems to be in another unit.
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
        """Predict a run at one flow.

        Parameters
        ----------
        flow : float, in m³/s
            The flow of feed.

        Returns
        -------
        Prediction
            The yield at that flow, with its range.
        """
        positive(flow=flow)
        FLOW.warn_of_slip("flow", flow)
        return self._at(flow / L_H)

    def for_yield(self, target: float) -> Prediction:
        """Find the flow that gives a yield.

        Parameters
        ----------
        target : float
            The yield that is wanted, as a fraction.

        Returns
        -------
        Prediction
            The prediction at that flow.
        """
        return self._at(flows.required_flow(self._model, target))

    def assuring_yield(self, target: float) -> Prediction | None:
        """Find the highest flow at which the low end of the 95 % range meets a yield.

        Parameters
        ----------
        target : float
            The yield that is wanted, as a fraction.

        Returns
        -------
        Prediction or None
            The prediction at that flow; None if no flow assures the yield.
        """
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
        """Find a harvest's window, which is the flow that meets all limits, as `centrilab window` does.

        Parameters
        ----------
        target_yield : float, optional
            The lowest yield that will do, as a fraction.
        max_turbidity : float, optional
            The highest turbidity of the supernatant, on the scale of the runs' readings.
        max_lysis : float, optional
            The highest lysis, as a fraction.
        feed_turbidity : float, optional
            The feed's turbidity, on the same scale.

        Returns
        -------
        pandas.DataFrame
            A row for the predictor's speed or, if it has none, for each tested speed. The columns are the
            keys of `window --json`, so they are in rpm and L/h. Where a speed is ruled out, `flow_L_h` is
            NaN and `limited_by` says why.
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
        """Find the flow at which this material's yield most exceeds that of another.

        Parameters
        ----------
        other : Predictor
            The predictor for the material that should stay in the supernatant.

        Returns
        -------
        float, in m³/s
            The flow that separates the two best.

        Warns
        -----
        RangeWarning
            If the difference of the yields has no peak.
        """
        best = flows.best_flow(self._model, other._model)
        if not best.is_peak:
            warnings.warn(NoPeak().message(), RangeWarning, stacklevel=2)
        return best.flow_L_h * L_H
