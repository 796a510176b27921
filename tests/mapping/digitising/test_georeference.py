import numpy as np
import pytest

from hazard.errors import InvalidInputError
from hazard.mapping.digitising.georeference import fit_points, residuals_of
from hazard.mapping.digitising.spec import load_spec
from tests.mapping.digitising.plain_map import CORNERS, HEAD, bands, points, position


@pytest.fixture
def fit(tmp_path):
    def fit(listed, head=""):
        (tmp_path / "spec.toml").write_text(head + HEAD + listed + bands())
        spec = load_spec(tmp_path / "spec.toml")
        georeference, warnings = fit_points(spec)
        return georeference, residuals_of(spec.points, georeference), [w.en for w in warnings]

    return fit


def test_a_turned_picture_is_placed_exactly(fit):
    turn = np.array([[np.cos(0.05), np.sin(0.05)], [-np.sin(0.05), np.cos(0.05)]])
    georeference, residuals, doubts = fit(points(typed=(CORNERS @ turn + 7).tolist()))
    assert georeference.position(*((60, 30) @ turn + 7))[::-1] == pytest.approx(position(60, 30))
    assert max(each.pixels for each in residuals) < 1e-6
    assert not doubts


def test_one_corner_off_leaves_a_quarter_of_its_error_at_each(fit):
    _, residuals, _ = fit(points(typed=[(2, 0), *CORNERS[1:]]))
    assert [each.pixels for each in residuals] == pytest.approx([0.5] * 4)
    assert [each.km for each in residuals] == pytest.approx([0.5 * 0.02 * 111.2] * 4, rel=0.01)


@pytest.mark.parametrize("count", [4, 5, 6])
@pytest.mark.parametrize("bad", range(4))
@pytest.mark.parametrize("slip", [(20, 0), (0, -20), (100, 30)])
def test_the_bad_point_is_the_one_named(fit, count, bad, slip):
    true = [*CORNERS, (80, 40), (150, 70)][:count]
    typed = np.array(true)
    typed[bad] += slip
    x, y = true[bad]
    with pytest.raises(
        InvalidInputError, match=rf"point {bad + 1} is \d+ pixels from \[{x}, {y}\]"
    ):
        fit(points(true, typed.tolist()))


def test_a_wider_tolerance_admits_a_warped_scan(fit):
    _, residuals, _ = fit(points(typed=[(8, 0), *CORNERS[1:]]), "tolerance = 5\n")
    assert residuals[0].pixels == pytest.approx(2)


def test_three_points_are_said_to_check_nothing(fit):
    (unchecked,) = fit(points(CORNERS[:3]))[2]
    assert "check nothing" in unchecked
    assert "skew the map" in fit(points(CORNERS[:3], [(0, 0), (199, 0), (170, 99)]))[2][1]


def test_points_in_a_line_or_mirrored_are_refused(fit):
    with pytest.raises(InvalidInputError, match="one line"):
        fit(points([(0, 0), (50, 25), (100, 50)]))
    with pytest.raises(InvalidInputError, match="South latitudes are negative"):
        fit(points().replace("lat = -", "lat = "))


def test_mercator(fit):
    def pixel(lon, lat):
        north = np.degrees(np.log(np.tan(np.pi / 4 + np.radians(lat) / 2)))
        return [30.0 * (lon - 94), float(30 * (9 - north))]

    corners = [(94, 8), (142, 8), (94, -12), (142, -12)]
    listed = "".join(
        f"[[point]]\npixel = {pixel(x, y)}\nlon = {x}\nlat = {y}\n" for x, y in corners
    )
    georeference, _, _ = fit(listed, 'projection = "mercator"\n')
    assert georeference.position(*pixel(110, -6)) == pytest.approx((110, -6))
