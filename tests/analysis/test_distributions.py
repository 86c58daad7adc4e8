import numpy as np
import pytest
from fluids.particle_size_distribution import ParticleSizeDistribution, PSDLognormal
from helpers import A_COUNTS, A_EDGES
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from centrilab.analysis.sizes.binning import bin_counts
from centrilab.analysis.sizes.counting import Count
from centrilab.analysis.sizes.distribution import Distribution, lognormal
from centrilab.analysis.sizes.grids import common_grid, interval_bounds, merge, regrid

A = Distribution(A_EDGES, A_COUNTS, "number")
counts = st.lists(st.integers(0, 10_000), min_size=2, max_size=200).map(
    lambda values: np.array(values, float)
)


def test_amount_is_not_density():
    assert A.to("volume").shares == approx([1 / 3] * 3)
    assert A.to("volume").per_decade == approx([1.107] * 3, abs=5e-4)


def test_means_have_the_right_weighting():
    for sizes in (A, A.to("volume"), A.to("area")):
        assert [sizes.mean(1, 0), sizes.mean(3, 2), sizes.mean(4, 3)] == approx(
            [1.627, 2.424, 3.300], abs=5e-4
        )
    assert A.to("volume").percentile(50) == approx(2.828, abs=5e-4)


def test_statistics_agree_with_fluids():
    ours, theirs = lognormal(1.5, 1.45), PSDLognormal(1.5, np.log(1.45), order=3)
    assert ours.gsd == approx(1.45, rel=1e-4)
    assert [ours.percentile(p) for p in (10, 50, 90)] == approx(
        [theirs.dn(p) for p in (0.1, 0.5, 0.9)], rel=1e-3
    )
    tabulated = ParticleSizeDistribution(ds=list(ours.edges_um), fractions=list(ours.shares), order=3)
    assert ours.mean(3, 2) == approx(tabulated.mean_size(3, 2), rel=1e-3)


@given(counts, st.integers(1, 300))
def test_a_change_of_grid_conserves_counts(amounts, classes):
    moved = regrid(np.geomspace(0.5, 20, len(amounts) + 1), amounts, np.linspace(0.5, 20, classes + 1))
    assert moved.sum() == approx(amounts.sum())
    assert (moved >= -1e-9).all()


@given(counts, st.integers(1, 40))
def test_merging_conserves_counts_and_volume(amounts, intervals):
    sizes = Distribution(np.geomspace(0.6, 6, len(amounts) + 1), amounts, "number")
    binned = bin_counts([Count(sizes)], [Count(sizes)], [], intervals, 0)
    assert len(binned.bounds) - 1 == min(intervals, len(amounts))
    assert merge(binned.counts.feed.counts, binned.bounds).sum() == amounts.sum()
    assert merge(binned.feed, binned.bounds).sum() == approx(sizes.to("volume").amounts.sum())


def test_128_channels_make_26_intervals_of_four_or_five():
    assert set(np.diff(interval_bounds(np.geomspace(0.6, 6, 129), 26))) == {4, 5}


def test_grids_that_do_not_overlap_are_refused():
    with pytest.raises(ValueError, match="in common"):
        common_grid([np.array([1.0, 2, 4]), np.array([5.0, 6, 7])])
