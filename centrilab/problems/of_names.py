"""Name patterns, and copies of trials."""

from centrilab.problems.warning import DataWarning, listed


class PatternFitsNothing(DataWarning):
    """A pattern under `file_names` is the first to fit no file."""

    code = "pattern_unused"
    pattern: str

    def message(self) -> str:
        return (
            f"No file was read by the pattern '{self.pattern}'. Check its spaces and its extension, that "
            "its trials and runs are in the logbook or a runs.csv, and that your words for the streams "
            "stand under `aliases`. A pattern above it may also have taken its files."
        )


class FitsNoPattern(DataWarning):
    """A file holds sizes, but its name fits no pattern with any run. It is not used."""

    code = "file_unmatched"
    files: list[str]

    def message(self) -> str:
        return (
            f"{listed(self.files)} looks like a count, but was not used: its name fits no pattern under "
            "`file_names`, or names a trial or run that is not in the logbook or runs.csv. Add the run, "
            "another pattern, or a row in the trial's samples.csv."
        )


class NameReadTwoWays(DataWarning):
    """A pattern fits a file's name in more than one way. It is not used, unless a samples.csv lists it."""

    code = "name_ambiguous"
    pattern: str
    readings: list[str]

    def message(self) -> str:
        return (
            f"By the pattern '{self.pattern}', its name can be read in two ways: as "
            f"{', or as '.join(self.readings)}. The pattern was not used for it. Put a more exact pattern "
            "first, or list the file in its trial's samples.csv."
        )


class CopiedTrial(DataWarning):
    """Runs of two trials have the very same conditions and results. Both are counted."""

    code = "copied_trial"
    other_trial: str
    runs: list[str]

    def message(self) -> str:
        return (
            f"Run {listed(self.runs)} has the very same conditions and results as in trial "
            f"{self.other_trial}, so one trial is probably a copy of the other. Both are used, and counting "
            "them twice makes the calibration and the ranking look surer than they are. Move the copy out "
            "of the campaign, or exclude its runs."
        )
