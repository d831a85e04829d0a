"""What the plots draw, and what they refuse."""

import numpy as np
import pytest

from gomory import Grid, InputError, Model, ValueFunction, plot_sweep
from gomory.parametric.plots import check_plot

pytest.importorskip("matplotlib")

A = [[3, 2, 0], [1, 4, 0], [3, 3, 1]]
Z = ValueFunction(Model([4, 5, 1], A, [28, 27, 36], maximize=True, rows=["labour", "$_$", "kiln"]))


def legend(panel):
    return [text.get_text() for text in panel.get_legend().get_texts()]


def test_a_staircase_under_the_lp_line(tmp_path):
    sweep = Z.sweep({"labour": [31, *range(22, 32)]})
    top, bottom = plot_sweep(sweep, tmp_path / "z.png").axes
    stairs, relaxed = top.lines
    assert stairs.get_xdata().tolist() == list(range(22, 32))
    assert stairs.get_ydata().tolist() == [51] * 6 + [52] * 3 + [53]
    np.testing.assert_allclose(relaxed.get_ydata(), 52.4 + 0.2 * (np.arange(22, 32) - 28))
    assert [bar.get_height() for bar in bottom.patches] == [0, 0, 0, 0, 0, 1, 0, 0, 1]
    assert bottom.lines[0].get_ydata().tolist() == [0.2] * 9 + [0]
    assert bottom.get_xlabel() == "labour"
    assert (tmp_path / "z.png").read_bytes().startswith(b"\x89PNG")


def test_a_heat_map(tmp_path):
    sweep = Z.sweep(Grid({"labour": range(-1, 5), "$_$": [0, 2.5, 9]}))
    panel = plot_sweep(sweep, tmp_path / "z.svg").axes[0]
    cells = panel.collections[0].get_array().filled(np.nan)
    np.testing.assert_array_equal(cells, sweep.objective.reshape(6, 3).T)
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("labour", "$_$")
    assert legend(panel) == ["infeasible"]


@pytest.mark.parametrize(
    "points", [{"labour": range(-9, 200_000)}, Grid({"labour": range(-9, 600), "kiln": range(600)})]
)
def test_many_points_make_a_small_file(points, tmp_path):
    figure = plot_sweep(Z.sweep(points, solutions=False), tmp_path / "z.svg")
    assert "infeasible" in legend(figure.axes[0])
    assert (tmp_path / "z.svg").stat().st_size < 1_000_000


def test_unproven_points_are_shaded_and_not_drawn(tmp_path):
    sweep = ValueFunction(Z.model).sweep({"labour": range(9)}, time_limit=0)
    top = plot_sweep(sweep, tmp_path / "z.pdf").axes[0]
    assert "limit" in legend(top)
    assert np.isnan(top.lines[0].get_ydata()).all()


def test_values_that_floats_cannot_tell_apart(tmp_path):
    z = ValueFunction(Model([1], [[2]], [0], maximize=True))
    bottom = plot_sweep(z.sweep([10**30 + k for k in range(4)]), tmp_path / "z.png").axes[1]
    assert bottom.get_xlabel() == f"r1 - {10**30}"
    assert [bar.get_height() for bar in bottom.patches] == [0, 1, 0]
    with pytest.raises(InputError, match="too large"):
        plot_sweep(z.sweep([0, 10**400]), tmp_path / "z.png")


def test_without_a_path_pyplot_has_the_figure():
    from matplotlib import pyplot

    figure = plot_sweep(Z.sweep({"labour": [1, 2]}))
    assert pyplot.gcf() is figure
    pyplot.close(figure)


def test_plots_that_cannot_be_made(tmp_path):
    for points in ([[1, 2, 3]], [[1, 2, 3], [2, 3, 4]], {"labour": []}):
        with pytest.raises(InputError, match="one or two rows"):
            plot_sweep(Z.sweep(points))
    with pytest.raises(InputError, match="result of a sweep"):
        plot_sweep(Z)
    (tmp_path / "folder.png").mkdir()
    for name, message in [
        ("z.txt", "must end in"),
        ("a/z.png", "not exist"),
        ("folder.png", "is a"),
    ]:
        with pytest.raises(InputError, match=message):
            check_plot(tmp_path / name, 1)
