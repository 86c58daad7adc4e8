"""What every reader returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from centrilab.analysis.arrays import Array
from centrilab.analysis.sizes.distribution import Basis, Distribution
from centrilab.errors import InputError
from centrilab.files import limits
from centrilab.problems.error_codes import ErrorCode

Kind = Literal["counts", "concentration", "shares"]


@dataclass(frozen=True)
class Sample:
    """One measurement in an instrument's file. What the file does not say is None."""

    name: str
    format: str
    sizes: Distribution
    kind: Kind  # whether the amounts are particles counted, amounts per mL, or only relative
    dilution: float | None = None
    volume_mL: float | None = None
    time_s: float | None = None
    aperture_um: float | None = None
    coincidence_corrected: bool = False
    simulated: bool = False  # the file says that it is
    notes: tuple[str, ...] = ()  # how the file was read
    warnings: tuple[str, ...] = ()
    unreadable: Mapping[str, str] = field(default_factory=dict)  # header values that made no sense, and why
    source: str = ""  # which tab, lines and columns gave it
    unused: tuple[str, ...] = ()  # the file's other columns, tables and tabs, each with why
    from_particle_list: bool = False  # binned by us, on edges that all such lists share
    stated_unit: str | None = None  # of the sizes, where the file or its format gives one
    heading: str = ""  # a longer name that also picks it


def checked_sizes(
    edges: Array | Sequence[float], amounts: Array | Sequence[float], basis: Basis
) -> Distribution:
    """A distribution from what a file holds, or an InputError."""
    limits.within(len(amounts), limits.CHANNELS, "channels")
    try:
        sizes = Distribution(np.asarray(edges), np.asarray(amounts), basis)
    except ValueError as error:
        raise InputError(f"its size channels make no sense: {error}.", ErrorCode.BAD_CHANNELS) from None
    if (sizes.amounts < 0).any():
        size = sizes.edges_um[np.argmax(sizes.amounts < 0)]
        raise InputError(
            f"the channel that starts at {size:.4g} µm holds a negative amount.", ErrorCode.BAD_CHANNELS
        )
    if sizes.edges_um[-1] > 1e6 or sizes.edges_um[1] < 1e-5:
        raise InputError("its sizes are not those of particles. Check their unit.", ErrorCode.BAD_CHANNELS)
    return sizes
