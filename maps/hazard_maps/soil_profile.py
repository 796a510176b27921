"""A borehole's top 30 m as SVG: each measure against depth, with its average.

The drawing has no style sheet, script or id, so a page can hold several under any content policy.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby, pairwise

from hazard.soil.averages import AVERAGED, CLASS_LIMITS, Average
from hazard.soil.classification import SoilClassification
from hazard.soil.log import PROFILE_DEPTH, SoilLayer
from hazard.text import Language, Text
from hazard_maps.tables.soil import DEPTH, MEASURE_HEADINGS, verdict_of

_WIDTH, _LEFT, _RIGHT, _GAP = 480, 40, 14, 24
_TOP, _HEIGHT, _LINE = 72, 270, 14
_INK, _MUTED, _RULE, _PROFILE, _AVERAGE = "#17232e", "#586673", "#d3d8de", "#12466b", "#c2410c"
_BANDS = {"SE": "#e2e8ee", "SD": "#f1f4f7", "SC": "#ffffff"}
# The ends that an axis can have. A larger value is drawn at the edge.
_AXIS_ENDS = {"vs": (500, 750, 1200, 2000, 4000), "n": (70, 100), "su": (150, 250)}


@dataclass(frozen=True)
class _Panel:
    left: float
    width: float
    end: float

    def x(self, value: float) -> float:
        return self.left + self.width * min(value / self.end, 1)


def soil_profile_svg(found: SoilClassification, language: Language = "en") -> str:
    """Draw the borehole that gives a class.

    Args:
        found: The result of `classify_soil`, or one of its `boreholes`.
        language: "en" or "id".

    Returns:
        One `<svg>` element that scales to the width it is given. It is also a whole SVG file.
    """
    profile = found.log.profile
    measures = [key for key in _AXIS_ENDS if any(getattr(x, key) is not None for x in profile)]
    title = ": ".join(filter(None, (found.log.name[:30], verdict_of(found).say(language))))
    parts = [_text(0, 13, title, font_size=13, font_weight="bold"), *_depth_axis(language)]
    measures = measures or ["n"]  # special soil alone still has a frame
    width = (_WIDTH - _LEFT - _RIGHT + _GAP) / len(measures) - _GAP
    for number, key in enumerate(measures):
        highest = max(getattr(layer, key) or 0 for layer in profile)
        end = next((end for end in _AXIS_ENDS[key] if end >= highest), _AXIS_ENDS[key][-1])
        panel = _Panel(_LEFT + number * (width + _GAP), width, end)
        parts += [*_frame(panel, key, language), *_steps(panel, key, profile, found.log.depth)]
        averages = [average for name, average in found.averages.items() if AVERAGED[name] == key]
        parts += _averages(panel, averages, language)
    parts += _marks(found, language)
    height = _TOP + _HEIGHT + _LINE * (2 if "nch" in found.averages else 1) + 10
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}" role="img" '
        f'class="soil-profile" font-family="Inter, Arial, sans-serif" font-size="10.5" '
        f'fill="{_INK}"><title>{escape(title)}</title>{"".join(parts)}</svg>'
    )


def _y(depth: float) -> float:
    return _TOP + _HEIGHT * depth / PROFILE_DEPTH


def _element(tag: str, content: str = "", /, **attributes: str | float) -> str:
    written = " ".join(
        f'{name.replace("_", "-")}="{value if isinstance(value, str) else round(value, 1)}"'
        for name, value in attributes.items()
    )
    return f"<{tag} {written}>{escape(content)}</{tag}>"


def _text(x: float, y: float, words: str, anchor: str = "start", /, **style: str | float) -> str:
    return _element("text", words, x=x, y=y, text_anchor=anchor, **style)


def _line(points: Sequence[tuple[float, float]], colour: str, /, **style: str | float) -> str:
    written = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return _element("polyline", points=written, fill="none", stroke=colour, **style)


def _depth_axis(language: Language) -> Iterator[str]:
    middle = _y(PROFILE_DEPTH / 2)
    yield _text(10, middle, DEPTH.say(language), "middle", transform=f"rotate(-90 10 {middle})")
    for depth in range(0, int(PROFILE_DEPTH) + 1, 5):
        yield _text(_LEFT - 5, _y(depth) + 4, str(depth), "end", fill=_MUTED)


def _frame(panel: _Panel, key: str, language: Language) -> Iterator[str]:
    """The bands of the classes, with their limits as the ticks."""
    yield _text(panel.x(panel.end / 2), 36, MEASURE_HEADINGS[key], "middle", font_weight="bold")
    edges = (0, *CLASS_LIMITS[key], panel.end)
    for (name, colour), (low, high) in zip(_BANDS.items(), pairwise(edges), strict=True):
        left, right = panel.x(low), panel.x(high)
        yield _element(
            "rect", x=left, y=_TOP - 16, width=right - left, height=_HEIGHT + 16, fill=colour
        )
        # Above 750 m/s lie SB and SA, so the last band is then left without a name.
        if right - left > 15 and not (key == "vs" and high > 750):
            yield _text((left + right) / 2, _TOP - 4, name, "middle", fill=_MUTED)
    last = float("-inf")
    for edge in edges:
        if panel.x(edge) - last > 19 and (
            edge == panel.end or panel.x(panel.end) - panel.x(edge) > 19
        ):
            last = panel.x(edge)
            yield _text(last, _TOP - 20, str(round(edge)), "middle", fill=_MUTED)
    for depth in range(5, int(PROFILE_DEPTH), 5):
        yield _line([(panel.left, _y(depth)), (panel.x(panel.end), _y(depth))], _RULE)
    yield _element(
        "rect", x=panel.left, y=_TOP, width=panel.width, height=_HEIGHT, fill="none", stroke=_MUTED
    )


def _steps(panel: _Panel, key: str, profile: Sequence[SoilLayer], logged: float) -> Iterator[str]:
    """The line breaks where a layer lacks the measure, and is dotted below the end of the log."""
    for is_missing, layers in groupby(profile, lambda layer: getattr(layer, key) is None):
        if not is_missing:
            points = [
                (panel.x(getattr(layer, key)), _y(min(depth, logged)))
                for layer in layers
                for depth in (layer.top, layer.bottom)
            ]
            yield _line(points, _PROFILE, stroke_width=2)
    if (last := profile[-1]).bottom > logged and (value := getattr(last, key)) is not None:
        ends = [(panel.x(value), _y(depth)) for depth in (logged, last.bottom)]
        yield _line(ends, _PROFILE, stroke_width=2, stroke_dasharray="2 3")


def _averages(panel: _Panel, averages: Sequence[Average], language: Language) -> Iterator[str]:
    for number, average in enumerate(averages):
        quantity, is_used = average.quantity, average.counts_as is not None
        style: dict[str, str | float] = {"stroke_width": 1.5}
        style["stroke_dasharray"] = "2 2" if number else "6 3"
        colour, x = _AVERAGE if is_used else _MUTED, panel.x(quantity.value)
        yield _line([(x, _y(0)), (x, _y(PROFILE_DEPTH))], colour, **style)
        y = _y(PROFILE_DEPTH) + _LINE * (number + 1) + 3
        yield _line([(panel.left, y - 4), (panel.left + 15, y - 4)], colour, **style)
        # A partial measure counts only by its bound, so the class of its own value is shown.
        outcome = average.soil.name if is_used else Text("not used").say(language)
        label = f"{quantity.symbol} = {quantity.write(quantity.value, language)} ({outcome})"
        yield _text(panel.left + 19, y, label, fill=colour)


def _marks(found: SoilClassification, language: Language) -> Iterator[str]:
    """Special soil, and what lies below the end of the log."""
    log = found.log
    spans = [
        (layers[0].top, layers[-1].bottom, special.text)
        for special, run in groupby(log.profile, lambda layer: layer.special)
        if special and (layers := list(run))
    ]
    if log.is_short:
        spans.append(
            (
                log.depth,
                PROFILE_DEPTH,
                Text("continued") if log.is_continued else Text("not logged"),
            )
        )
    right = _WIDTH - _RIGHT
    for top, bottom, name in spans:
        height = _y(bottom) - _y(top)
        yield _line([(_LEFT, _y(top)), (right, _y(top))], _MUTED, stroke_width=0.6)
        yield _element(
            "rect",
            x=_LEFT,
            y=_y(top),
            width=right - _LEFT,
            height=height,
            fill=_MUTED,
            opacity="0.13",
        )
        yield _text(
            right - 4,
            _y(top) + min(height / 2 + 4, 13),
            name.say(language),
            "end",
            font_style="italic",
            stroke="#fff",
            stroke_width=3,
            paint_order="stroke",
        )
