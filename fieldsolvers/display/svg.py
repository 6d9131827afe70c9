"""A sketch as SVG, with a scale bar and a key."""

import math
from collections.abc import Iterable, Iterator
from html import escape

from .sketch import GREY, INK, Shape, Sketch

_WIDTH, _HEIGHT, _KEY_WIDTH, _LINE = 440, 300, 280, 17  # pixels
_PIXELS_PER_POINT = 4 / 3


def as_svg(sketch: Sketch) -> str:
    low, high = sketch.corners
    span = high - low
    scale = min(_WIDTH / span.real, _HEIGHT / span.imag)

    def pixel(point: complex) -> complex:
        return (point - complex(low.real, high.imag)).conjugate() * scale

    elements = [_shape(shape, map(pixel, shape.points)) for shape in sketch.shapes]
    elements += [_text(pixel(at), text, "middle") for at, text in sketch.labels]
    decade = 10 ** math.floor(math.log10(90 / scale))
    length = max(step * decade for step in (1, 2, 5) if step * decade * scale <= 91)
    bar = complex(14, span.imag * scale + 10)
    elements += [
        _shape(Shape([], GREY, 1.5), [bar, bar + length * scale]),
        _text(bar + length * scale + 6, f"{length:g} mm; x is to the right, {sketch.up} is up"),
    ]
    left = span.real * scale + 10
    elements += _key(sketch, complex(left, 20))
    height = max(bar.imag + 14, 20 + _LINE * sum(key.count("\n") + 1.2 for key in sketch.keys))
    width = max(left + _KEY_WIDTH, 340)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}"'
        f' viewBox="0 0 {width:.0f} {height:.0f}" font-family="sans-serif" font-size="12">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(elements)}</svg>'
    )


def _key(sketch: Sketch, at: complex) -> Iterator[str]:
    for key, shape in sketch.keys.items():
        if shape.fill:
            yield _shape(Shape([], GREY, 0.5, shape.fill), (at + z for z in (-5j, 24 - 5j, 24 + 5j, 5j)))
        else:
            yield _shape(shape, [at, at + 24])
        for line in key.split("\n"):
            yield _text(at + 32, line)
            at += 1j * _LINE
        at += 0.2j * _LINE


def _shape(shape: Shape, pixels: Iterable[complex]) -> str:
    points = " ".join(f"{point.real:.2f},{point.imag:.2f}" for point in pixels)
    dashes = ' stroke-dasharray="4 3"' * shape.dashed
    return (
        f'<{"polygon" if shape.fill else "polyline"} points="{points}" fill="{shape.fill or "none"}"'
        f' stroke="{shape.stroke or "none"}" stroke-width="{shape.width * _PIXELS_PER_POINT:.2g}"{dashes}/>'
    )


def _text(at: complex, text: str, anchor: str = "start") -> str:
    place = f'x="{at.real:.1f}" y="{at.imag + 4:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{INK}">{escape(text)}</text>'
