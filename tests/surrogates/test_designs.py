import numpy as np
import pytest

from weldbench.surrogates import box
from weldbench.surrogates.box import Axis
from weldbench.surrogates.designs import Cloud, Grouping, count, designs, moving_together, positions


@pytest.mark.parametrize("dimensions", [1, 2, 6])
@pytest.mark.parametrize("jitter", [0, 0.005])
def test_copies_are_found_in_any_order(dimensions, jitter):
    random = np.random.default_rng(1)
    centres = np.column_stack([random.permutation(12) / 11 for _ in range(dimensions)])
    truth = np.r_[np.arange(12), random.integers(0, 12, 30)]
    places = centres[truth] + random.uniform(-jitter, jitter, (42, dimensions))
    assert designs(places).tolist() == truth.tolist()


@pytest.mark.parametrize(
    ("levels", "near"),
    # A quarter of the even spacing; at most 0.12; and 0.03 where under five designs are left.
    [([10], 0.025), ([5], 0.05), ([4, 4], 0.0625), ([2, 2, 2, 2], 0.12), ([4], 0.03)],
)
def test_how_near_a_copy_is(levels, near):
    grid = box.grid(levels)
    for share, extra in ((0.98, 0), (1.02, 1)):
        assert count(designs(np.vstack([grid, grid[0] + share * near]))) == len(grid) + extra


@pytest.mark.parametrize(
    ("first", "second", "extra"), [(0, 0.059, 0), (0, 0.061, 1), (0.02, 0.079, 0), (0.02, 0.081, 1)]
)
def test_a_sample_far_less_near_than_the_copies_is_a_design(first, second, extra):
    grid = box.grid([2, 2, 2, 2])
    assert count(designs(np.vstack([grid, grid[0] + first, grid[1] + second]))) == 16 + extra


def test_a_dense_sweep_is_not_one_design():
    assert count(designs(np.linspace(0, 1, 200)[:, None])) == 200


def test_one_or_two_samples():
    assert designs(np.zeros((1, 2))).tolist() == [0]
    assert designs(np.zeros((2, 2))).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("ranges", "far_corner"),
    [
        ([(0, 20), (99, 100)], [1, 0.04]),
        ([(-20, 20), (-100, -90)], [1, 0.4]),
        ([(98, 100), (99, 100)], [1, 0.5]),
    ],
)
def test_an_input_that_hardly_varies_parts_no_copies(ranges, far_corner):
    axes = tuple(Axis(name="x", low=low, high=high) for low, high in ranges)
    assert positions(axes, np.array(ranges, float).T) == pytest.approx(
        np.array([[0, 0], far_corner])
    )


def test_a_grouping_of_some_rows():
    some = Grouping(np.array([4, 5, 6]), np.array([0, 0, 1])).only(np.array([2, 0]))
    assert (some.designs.tolist(), some.series.tolist()) == ([6, 4], [1, 0])


@pytest.mark.parametrize(("thickness", "tied"), [(0.24, [0, 2]), (0.26, [])])
def test_inputs_move_together_where_the_cloud_is_under_a_quarter_as_thick_as_long(thickness, tied):
    along, other, across = (box.grid([2, 2, 2]) - 0.5).T
    features = np.column_stack([along + thickness * across, other, along - thickness * across])
    assert moving_together(features) == tied


@pytest.mark.parametrize(("slope", "tied"), [(0.3, [1]), (0.33, [0, 1])])
def test_an_input_with_a_small_part_in_the_tie_is_not_named(slope, tied):
    assert moving_together(np.outer([0, 0.5, 1], [1, slope])) == tied


def test_a_case_beside_a_line_of_samples_is_off_their_cloud():
    # Its ends are 0.5 / 0.3164 = 1.58 deviations out, and across it a deviation is 0.01.
    cloud = Cloud(np.column_stack([np.linspace(0, 1, 11), np.full(11, 0.3)]))
    cases = [[0.5, 0.323], [0.5, 0.325], [0.5, 0.275], [1.24, 0.3], [1.26, 0.3], [np.nan, 0.3]]
    assert cloud.lacks(np.array(cases)).tolist() == [False, True, True, False, True, True]


@pytest.mark.parametrize("copies", [1, 3])
def test_a_case_in_a_void_among_the_samples_is_off_their_cloud(copies):
    # Two rows of 16 designs, whose even share of the square has a diagonal of 0.25.
    cloud = Cloud(np.repeat(box.grid([16, 2]), copies, axis=0))
    assert cloud.lacks(np.array([[0, 0.24], [0, 0.26]])).tolist() == [False, True]


def test_a_void_is_wider_than_the_gaps_between_most_neighbours():
    # Ten samples are 1 from a neighbour, and the one far away does not count.
    cloud = Cloud(np.r_[0:10, 30.0][:, None])
    assert cloud.lacks(np.array([[10.4], [10.6]])).tolist() == [False, True]


@pytest.mark.parametrize("dimensions", [1, 3, 5])
def test_an_even_design_fills_its_ranges(dimensions):
    samples = box.sobol(dimensions, 64, 1)
    assert not Cloud(samples).lacks(box.sobol(dimensions, 500, 2)).any()
    assert moving_together(samples) == []


def test_a_gap_reaches_past_halfway_to_the_next_sample():
    axes, known, gaps = (Axis(name="x", low=0, high=9),), np.array([[9.0]]), np.array([[0.0]])
    points = np.array([[4.4], [4.6], [4.95], [5.05]])
    assert box.near_gap(axes, known, gaps, points).tolist() == [True, True, True, False]
    assert box.near_gap(axes, known, gaps, points, 1.0).tolist() == [True, False, False, False]
    assert not box.near_gap(axes, known, gaps[:0], points).any()
