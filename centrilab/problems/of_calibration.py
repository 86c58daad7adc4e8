"""The calibration, and what is predicted and inverted with it."""

from centrilab.problems.doubt import Doubt, counted


class RunsWithoutThroughput(Doubt):
    """Some runs have k and n but no q, beside others that have it. They stay out of the calibration."""

    code = "runs_without_q"
    setup: str
    runs: int

    def message(self) -> str:
        return (
            f"The calibration of {self.setup} leaves out {counted(self.runs, 'run')} with k and n but no q. "
            "Give their flow, speed, discs and temperature."
        )


class CalibrationStandsIn(Doubt):
    """A run was predicted and inverted with another machine's calibration, by `calibration_from`."""

    code = "other_machines_calibration"
    machine: str

    def message(self) -> str:
        return (
            f"Its predicted yield and sheared median rest on the calibration of {self.machine}. "
            "Their errors cannot show how two machines differ."
        )


class StandInUnused(Doubt):
    """A machine has `calibration_from`, and also calibration runs of its own, which win."""

    code = "stand_in_unused"
    machine: str
    stand_in: str

    def message(self) -> str:
        return (
            f"{self.machine} has a calibration of its own, so that of {self.stand_in} does not "
            "stand in for it."
        )
