"""tables/calibration.csv, which holds a whole calibration so that another campaign can use it.

Each calibration has a row for k and one for n. `regressors` holds each further term's coefficient and range.
`covariance` holds the row's parts of the coefficients' covariance and of the scatter.
`trials` and `day_scatter` may be empty or absent in any format, and one day is then assumed.
"""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from centrilab.analysis.arrays import Array
from centrilab.analysis.calibration.days import UNRECORDED_DAYS, Days
from centrilab.analysis.calibration.lines import LN_Q, Calibration
from centrilab.analysis.calibration.regression import Residuals
from centrilab.campaign.account import Account
from centrilab.campaign.machines import Machine
from centrilab.campaign.sheets.columns import Column, SheetKind
from centrilab.campaign.sheets.rows import Row, Spelling, read_sheet
from centrilab.campaign.sheets.values import is_empty
from centrilab.errors import InputError, Names
from centrilab.files.ledger import Ledger, checksum
from centrilab.problems.log import Log
from centrilab.stages.results.campaign_results import Calibrations, MachineCalibration

FORMAT = 2  # format 1 lacks `ranges`, `rival_models` and `residuals`
_TEXTS = "machine disc_position parameter simulated regressors covariance ranges rival_models residuals"
_NUMBERS = "slope intercept runs trials day_scatter q_min_L_h_m2 q_max_L_h_m2 scale_se left_out_error format"
_SHEET = SheetKind(
    "calibration",
    dict.fromkeys(_TEXTS.split(), Column()) | dict.fromkeys(_NUMBERS.split(), Column(unit="")),
    needed=("parameter", "machine", "intercept"),
    carries_others=True,
)
_RANGES = TypeAdapter(dict[str, tuple[float, float]])
_RESIDUALS = TypeAdapter(Residuals)
_RIVALS = TypeAdapter(list[Calibration], config=ConfigDict(ser_json_inf_nan="constants"))
_REFUSED = "bad_calibration"

StoredRow = dict[str, str | int | float | bool]


def _parameter_cells(line: Calibration, index: int) -> StoredRow:
    """The cells that differ between k's row, of index 0, and n's."""
    width = len(line.terms) + 1
    errors = np.sqrt(np.diag(line.covariance)).reshape(2, -1)[index]
    errors[errors < 1e-9] = math.nan
    intercept, *slopes = line.coefficients[index].tolist()
    coefficients = dict(zip(line.terms, slopes, strict=True))
    cells: StoredRow = {
        "parameter": "kn"[index],
        "intercept": intercept,
        "intercept_se": float(errors[0]),
        "scatter": math.sqrt(line.scatter[index, index]),
    }
    if LN_Q in line.terms:
        cells |= {"slope": coefficients.pop(LN_Q), "slope_se": float(errors[1])}
    if coefficients:
        cells["regressors"] = json.dumps(
            {term: [value, *line.ranges[term]] for term, value in coefficients.items()}
        )
    if np.isfinite(line.covariance).all():
        covariance = line.covariance[index * width : (index + 1) * width]
        cells["covariance"] = json.dumps(
            {"coefficients": covariance.tolist(), "scatter": line.scatter[index].tolist()}
        )
    return cells


def calibration_rows(calibrated: MachineCalibration) -> list[StoredRow]:
    """k's row and n's."""
    line = calibrated.calibration
    shared: StoredRow = {
        "machine": calibrated.machine,
        "disc_position": calibrated.disc_position,
        "runs": line.runs,
        "q_min_L_h_m2": line.q_range[0],
        "q_max_L_h_m2": line.q_range[1],
        "left_out_error": calibrated.left_out_error,
        "scale_se": calibrated.scale_se or math.nan,
        "simulated": calibrated.simulated,
        "source": calibrated.source,
        "calibrated_with": json.dumps(calibrated.materials, ensure_ascii=False),
        "format": FORMAT,
        "ranges": json.dumps(calibrated.ranges),
        "rival_models": _RIVALS.dump_json(calibrated.rivals).decode(),
    }
    if line.days.is_recorded:
        shared |= {"trials": line.days.trials, "day_scatter": line.days.scatter}
    if line.residuals:
        shared["residuals"] = _RESIDUALS.dump_json(line.residuals).decode()
    return [shared | _parameter_cells(line, index) for index in (0, 1)]


def _number(row: Row, name: str, default: float | None = None) -> float:
    if not is_empty(row.text(name)):
        return row.values[name].numbers.read(row.values[name].cell)
    if default is None:
        raise InputError(f"has no value for {name}.", _REFUSED)
    return default


def _covariances(k: Row, n: Row, coefficients: int) -> tuple[Array, Array]:
    """That of the coefficients, and the scatter between runs."""
    if not k.text("covariance"):
        return np.full((coefficients, coefficients), np.nan), np.full((2, 2), np.nan)
    parts = [json.loads(row.text("covariance")) for row in (k, n)]
    covariance = np.array([part["coefficients"] for part in parts], dtype=float).reshape(
        coefficients, coefficients
    )
    scatter = np.array([part["scatter"] for part in parts], dtype=float).reshape(2, 2)
    if min(np.linalg.eigvalsh(covariance).min(), np.linalg.eigvalsh(scatter).min()) < -1e-12:
        raise ValueError("not a covariance")
    return covariance, scatter


def _days(row: Row) -> Days:
    if is_empty(row.text("trials")):
        return UNRECORDED_DAYS
    return Days(int(_number(row, "trials")), _number(row, "day_scatter"))


def _checked(line: Calibration) -> Calibration:
    width = len(line.terms) + 1
    squares = [line.scatter, *(vars(line.residuals).values() if line.residuals else ())]
    fits = line.coefficients.shape == (2, width) and line.covariance.shape == (2 * width, 2 * width)
    has_days = line.days.trials >= 1 and 0 <= line.days.scatter < math.inf
    if not (fits and has_days) or any(square.shape != (2, 2) for square in squares):
        raise ValueError("not a calibration")
    return line


def _line(k: Row, n: Row) -> Calibration:
    regressors = [json.loads(row.text("regressors") or "{}") for row in (k, n)]
    has_slope = not is_empty(k.text("slope"))
    columns = ["intercept", "slope"] if has_slope else ["intercept"]
    coefficients = np.array(
        [
            [*(_number(row, name) for name in columns), *(float(further[term][0]) for term in regressors[0])]
            for row, further in zip((k, n), regressors, strict=True)
        ]
    )
    ranges = {}
    if has_slope or k.text("q_min_L_h_m2"):
        ranges[LN_Q] = (math.log(_number(k, "q_min_L_h_m2")), math.log(_number(k, "q_max_L_h_m2")))
    ranges |= {term: (float(low), float(high)) for term, (_, low, high) in regressors[0].items()}
    terms = [LN_Q, *regressors[0]] if has_slope else list(regressors[0])
    covariance, scatter = _covariances(k, n, coefficients.size)
    residuals = _RESIDUALS.validate_json(k.text("residuals")) if k.text("residuals") else None
    runs = int(_number(k, "runs"))
    return _checked(Calibration(terms, coefficients, covariance, scatter, runs, ranges, residuals, _days(k)))


def _from_rows(k: Row, n: Row, machine: str, source: str) -> MachineCalibration:
    if _number(k, "format", FORMAT) > FORMAT:
        raise InputError("was written by a later centrilab. Upgrade this one.", _REFUSED)
    return MachineCalibration(
        machine,
        k.text("disc_position"),
        _line(k, n),
        simulated=k.text("simulated").casefold() in ("true", "1"),
        materials=TypeAdapter(list[str]).validate_json(k.text("calibrated_with") or "[]"),
        scale_se=_number(k, "scale_se", 0.0),
        left_out_error=_number(k, "left_out_error", math.nan),
        ranges=_RANGES.validate_json(k.text("ranges") or "{}"),
        rivals=[_checked(rival) for rival in _RIVALS.validate_json(k.text("rival_models") or "[]")],
        source=source,
        made_on=k.text("machine"),
    )


def _read(data: bytes, machine: str, source: str) -> list[MachineCalibration]:
    """The calibrations of the machine of this name, or else of the only machine in the file."""
    machines: dict[str, dict[str, dict[str, Row]]] = {}
    for row in read_sheet(source, data, _SHEET, Spelling(), Names([]), Account()).rows:
        positions = machines.setdefault(row.text("machine").casefold(), {})
        positions.setdefault(row.text("disc_position"), {})[row.text("parameter").casefold()] = row
    if machine.casefold() not in machines and len(machines) != 1:
        names = ", ".join(machines) or "none"
        raise InputError(
            f"has no calibration for the machine '{machine}'. Its machines are: {names}.", _REFUSED
        )
    positions = machines.get(machine.casefold()) or machines.popitem()[1]
    try:
        return [_from_rows(rows["k"], rows["n"], machine, source) for rows in positions.values()]
    except InputError:
        raise
    except (KeyError, ValueError, TypeError, AttributeError, IndexError, RecursionError):
        raise InputError("is damaged: its rows for k and n do not make a calibration.", _REFUSED) from None


def _file_in(ledger: Ledger, given: str) -> str:
    """The calibration.csv that is meant by a file, or by a campaign's or results folder.

    Every place where it could lie goes into the ledger, so that one which appears there later is noticed.
    """
    places = [f"{given.rstrip('/')}/{inner}calibration.csv" for inner in ("", "tables/", "results/tables/")]
    if os.path.isfile(ledger.root / given):
        return given
    ledger.sums |= {place: checksum(ledger.root / place) for place in places}
    if not os.path.isdir(ledger.root / given):
        return given
    return next((place for place in places if os.path.isfile(ledger.root / place)), places[-1])


def borrowed_calibrations(machines: Mapping[str, Machine], results: Path, ledger: Ledger) -> Calibrations:
    """The calibrations that these machines take from other campaigns, by paths from the ledger's root."""
    fitted = []
    log = Log()
    for name, machine in machines.items():
        if not machine.calibration:
            continue
        source = _file_in(ledger, machine.calibration)
        with log.catching(source):
            if Path(os.path.realpath(ledger.root / source)).is_relative_to(os.path.realpath(results)):
                raise InputError("is among this campaign's own results. Copy it out first.", _REFUSED)
            fitted += _read(ledger.read(source), name, source)
    return Calibrations(fitted, problems=log.problems)
