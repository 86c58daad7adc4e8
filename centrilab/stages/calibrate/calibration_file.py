"""tables/calibration.csv, which holds a whole calibration so that another campaign can use it."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from centrilab.analysis.calibration.lines import LN_Q, Calibration
from centrilab.analysis.calibration.regression import Residuals
from centrilab.campaign.account import Account
from centrilab.campaign.config import Campaign
from centrilab.campaign.sheets.columns import Column, SheetKind
from centrilab.campaign.sheets.rows import Spelling, read_sheet
from centrilab.campaign.sheets.values import is_empty
from centrilab.errors import InputError, Names
from centrilab.files.ledger import Ledger
from centrilab.files.numbers import Cell, Numbers, as_text
from centrilab.problems.log import Log
from centrilab.stages.records import Calibrations, MachineCalibration, Row

FORMAT = 2  # format 1 lacks `ranges`, `rival_models` and `residuals`
_NUMBERS = (
    "slope",
    "intercept",
    "runs",
    "q_min_L_h_m2",
    "q_max_L_h_m2",
    "scale_se",
    "left_out_error",
    "format",
)
_COLUMNS = {
    **dict.fromkeys(
        (
            "machine",
            "disc_position",
            "parameter",
            "simulated",
            "regressors",
            "covariance",
            "ranges",
            "rival_models",
            "residuals",
        ),
        Column(),
    ),
    **dict.fromkeys(_NUMBERS, Column(unit="")),
}
_Cells = Mapping[str, Cell]


_RANGES = TypeAdapter(dict[str, tuple[float, float]])
_RESIDUALS = TypeAdapter(Residuals)
_RIVALS = TypeAdapter(list[Calibration], config=ConfigDict(ser_json_inf_nan="constants"))


def _rivals(text: str) -> list[Calibration]:
    rivals = _RIVALS.validate_json(text)
    for rival in rivals:
        width = len(rival.terms) + 1
        shapes = (rival.coefficients.shape, rival.covariance.shape, rival.scatter.shape)
        if shapes != ((2, width), (2 * width, 2 * width), (2, 2)):
            raise ValueError("not a model")
    return rivals


def calibration_rows(found: MachineCalibration) -> list[Row]:
    """k's row and n's.

    `regressors` holds each further term's coefficient and range. `covariance` holds the parameter's rows
    of the coefficients' covariance, and of the scatter.
    """
    line, rows = found.calibration, []
    errors, width = np.sqrt(np.diag(line.covariance)).reshape(2, -1), len(line.terms) + 1
    errors[errors < 1e-9] = math.nan
    for index, parameter in enumerate("kn"):
        coefficients = dict(zip(["", *line.terms], line.coefficients[index].tolist(), strict=True))
        row: Row = {
            "machine": found.machine,
            "disc_position": found.disc_position,
            "parameter": parameter,
            "intercept": coefficients.pop(""),
            "intercept_se": float(errors[index, 0]),
            "runs": line.runs,
            "scatter": math.sqrt(line.scatter[index, index]),
            "q_min_L_h_m2": line.q_range[0],
            "q_max_L_h_m2": line.q_range[1],
            "left_out_error": found.left_out_error,
            "scale_se": found.scale_se or math.nan,
            "simulated": found.simulated,
            "source": found.source,
            "calibrated_with": json.dumps(found.materials, ensure_ascii=False),
            "format": FORMAT,
            "ranges": json.dumps(found.ranges),
            "rival_models": _RIVALS.dump_json(found.rivals).decode(),
        }
        if line.residuals:
            row["residuals"] = _RESIDUALS.dump_json(line.residuals).decode()
        if LN_Q in line.terms:
            row |= {"slope": coefficients.pop(LN_Q), "slope_se": float(errors[index, 1])}
        if coefficients:
            row["regressors"] = json.dumps(
                {term: [value, *line.ranges[term]] for term, value in coefficients.items()}
            )
        if np.isfinite(line.covariance).all():
            own = line.covariance[index * width : (index + 1) * width]
            row["covariance"] = json.dumps(
                {"coefficients": own.tolist(), "scatter": line.scatter[index].tolist()}
            )
        rows.append(row)
    return rows


def _from_rows(k: _Cells, n: _Cells, numbers: Numbers, machine: str, source: str) -> MachineCalibration:
    def number(row: _Cells, name: str, default: float | None = None) -> float:
        if not is_empty(row.get(name, "")):
            return numbers.read(row[name])
        if default is None:
            raise InputError(f"has no value for {name}.", "bad_calibration")
        return default

    if number(k, "format", FORMAT) > FORMAT:
        raise InputError("was written by a later centrilab. Upgrade this one.", "bad_calibration")
    extra = [json.loads(as_text(row.get("regressors", "{}"))) for row in (k, n)]
    slope = [] if is_empty(k.get("slope", "")) else ["slope"]
    coefficients = np.array(
        [
            [
                *(number(row, name) for name in ("intercept", *slope)),
                *(float(own[term][0]) for term in extra[0]),
            ]
            for row, own in zip((k, n), extra, strict=True)
        ]
    )
    ranges = {}
    if slope or "q_min_L_h_m2" in k:
        ranges[LN_Q] = (math.log(number(k, "q_min_L_h_m2")), math.log(number(k, "q_max_L_h_m2")))
    ranges |= {term: (float(low), float(high)) for term, (_, low, high) in extra[0].items()}
    covariance, scatter = np.full((coefficients.size,) * 2, np.nan), np.full((2, 2), np.nan)
    if "covariance" in k:
        parts = [json.loads(as_text(row["covariance"])) for row in (k, n)]
        covariance = np.array([part["coefficients"] for part in parts], dtype=float).reshape(covariance.shape)
        scatter = np.array([part["scatter"] for part in parts], dtype=float).reshape(2, 2)
        if min(np.linalg.eigvalsh(covariance).min(), np.linalg.eigvalsh(scatter).min()) < -1e-12:
            raise ValueError("not a covariance")
    residuals = _RESIDUALS.validate_json(as_text(k["residuals"])) if "residuals" in k else None
    if residuals and any(part.shape != (2, 2) for part in vars(residuals).values()):
        raise ValueError("not residuals")
    terms = [*[LN_Q] * len(slope), *extra[0]]
    return MachineCalibration(
        machine=machine,
        disc_position=as_text(k.get("disc_position", "")),
        calibration=Calibration(
            terms, coefficients, covariance, scatter, int(number(k, "runs")), ranges, residuals
        ),
        simulated=as_text(k.get("simulated", "")).casefold() in ("true", "1"),
        materials=json.loads(as_text(k.get("calibrated_with", "[]"))),
        scale_se=number(k, "scale_se", 0.0),
        left_out_error=number(k, "left_out_error", math.nan),
        source=source,
        made_on=as_text(k.get("machine", "")),
        ranges=_RANGES.validate_json(as_text(k.get("ranges", "{}"))),
        rivals=_rivals(as_text(k.get("rival_models", "[]"))),
    )


def _read(data: bytes, machine: str, source: str) -> list[MachineCalibration]:
    """The rows of the machine of this name, or else of the only machine in the file."""
    kind = SheetKind("calibration", _COLUMNS, ("parameter", "machine", "intercept"), carries_others=True)
    sheet = read_sheet(source, data, kind, Spelling(), Names([]), Account())
    found: dict[str, dict[str, dict[str, _Cells]]] = {}
    numbers = Numbers()
    for row in sheet.rows:
        cells = {name: value.cell for name, value in row.values.items()}
        numbers = next(iter(row.values.values())).numbers
        name, position, parameter = (
            as_text(cells.get(key, "")) for key in ("machine", "disc_position", "parameter")
        )
        found.setdefault(name.casefold(), {}).setdefault(position, {})[parameter.casefold()] = cells
    if machine.casefold() not in found and len(found) != 1:
        has = ", ".join(found) or "none"
        raise InputError(
            f"has no calibration for the machine '{machine}'. Its machines are: {has}.", "bad_calibration"
        )
    positions = found.get(machine.casefold()) or found.popitem()[1]
    try:
        return [_from_rows(rows["k"], rows["n"], numbers, machine, source) for rows in positions.values()]
    except InputError:
        raise
    except (KeyError, ValueError, TypeError, AttributeError, IndexError, RecursionError):
        raise InputError(
            "is damaged: its rows for k and n do not make a calibration.", "bad_calibration"
        ) from None


def borrowed_calibrations(campaign: Campaign, ledger: Ledger) -> Calibrations:
    """Those that the config names: each a calibration.csv, or the campaign or results folder that has it."""
    found, log = Calibrations(), Log()
    for name, machine in campaign.config.machines.items():
        if not (given := machine.calibration):
            continue
        places = [
            f"{given.rstrip('/')}/{inner}calibration.csv" for inner in ("", "tables/", "results/tables/")
        ]
        source = given
        if os.path.isdir(ledger.root / given):
            source = next((place for place in places if os.path.isfile(ledger.root / place)), places[-1])
        with log.catching(source):
            if Path(os.path.realpath(ledger.root / source)).is_relative_to(
                os.path.realpath(campaign.results)
            ):
                raise InputError(
                    "is among this campaign's own results. Copy it out first.", "bad_calibration"
                )
            found.fitted += _read(ledger.read(source), name, source)
    found.problems = log.problems
    return found
