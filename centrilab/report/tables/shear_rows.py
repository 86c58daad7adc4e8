"""A shear law as a row of its table."""

from centrilab.report.tables.table import Row, Value
from centrilab.stages.results.campaign_results import ShearLaw


def shear_law_row(fitted: ShearLaw) -> Row:
    """The law's constants and range, or only why it has none."""
    row: dict[str, Value] = {
        "machine": fitted.machine,
        "material": fitted.material,
        "shear_driver": fitted.driver,
        "runs": fitted.runs,
        "unbroken_runs": fitted.unbroken_runs,
        "verdict": fitted.verdict,
        "simulated": fitted.simulated,
    }
    if fitted.law is None:
        return row
    return row | {
        "exponent_m": fitted.law.exponent.value,
        "exponent_m_se": fitted.law.exponent.se,
        "coefficient_C_um": fitted.law.coefficient.value,
        "coefficient_C_se_um": fitted.law.coefficient.se,
        "driver_min": fitted.lowest,
        "driver_max": fitted.highest,
    }
