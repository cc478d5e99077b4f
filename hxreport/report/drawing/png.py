"""A drawing as a PNG picture, through matplotlib's Agg rasteriser."""

import math
from functools import cache, lru_cache
from pathlib import Path as FilePath
from typing import Any

import font_roboto
import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image

from hxreport.report.drawing.model import Drawing, Label, Shape
from hxreport.report.fonts import BOLD, REGULAR, runs, text_width

DPI = 160
_CODES = {"M": [Path.MOVETO], "L": [Path.LINETO], "C": [Path.CURVE4] * 3, "Z": [Path.CLOSEPOLY]}


def save_png(picture: Image.Image, path: FilePath) -> None:
    picture.convert("RGB").save(path, dpi=(DPI, DPI), compress_level=2)


def rasterised(drawing: Drawing) -> Image.Image:
    scale = DPI / 72
    renderer = RendererAgg(round(drawing.width * scale), round(drawing.height * scale), DPI)
    pixels = np.asarray(renderer.buffer_rgba())
    pixels.fill(255)
    to_pixels = Affine2D().scale(scale)
    for item in drawing.items:
        if isinstance(item, Shape):
            _shape(renderer, item, to_pixels)
        else:
            _label(renderer, item, scale)
    return Image.fromarray(pixels)


def _shape(renderer: RendererAgg, shape: Shape, to_pixels: Affine2D) -> None:
    gc = renderer.new_gc()
    gc.set_linewidth(shape.width if shape.stroke else 0.0)
    gc.set_foreground(shape.stroke or "none")
    if shape.dash:
        gc.set_dashes(0, list(shape.dash))
    if shape.clip:
        gc.set_clip_rectangle(Bbox.from_extents(*shape.clip).transformed(to_pixels))
    fill = to_rgba(shape.fill, shape.opacity) if shape.fill else None
    renderer.draw_path(gc, Path(*_arrays(shape.steps)), to_pixels, fill)


def _label(renderer: RendererAgg, label: Label, scale: float) -> None:
    if not label.text.strip():
        return
    gc = renderer.new_gc()
    gc.set_linewidth(0.0)
    gc.set_snap(False)
    cos, sin = (scale * label.size * part(math.radians(label.angle)) for part in (math.cos, math.sin))
    place = Affine2D(np.array([[cos, -sin, scale * label.x], [sin, cos, scale * label.y], [0.0, 0.0, 1.0]]))
    renderer.draw_path(gc, _lettering(label.text, label.bold), place, to_rgba(label.colour))


@lru_cache(maxsize=4096)
def _lettering(text: str, bold: bool) -> Path:
    glyphs = [_glyph(character, font) for font, part in runs(text, bold) for character in part]
    vertices, codes, widths = zip(*glyphs, strict=True)
    points = np.concatenate(vertices)
    points[:, 0] += np.repeat(np.cumsum([0.0, *widths[:-1]]), [len(each) for each in codes])
    return Path(points, np.concatenate(codes))


def _arrays(steps: Any) -> tuple[Any, Any]:
    vertices = np.array([z for kind, points in steps for z in ((0.0, 0.0) if kind == "Z" else points)], dtype=float)
    return vertices.reshape(-1, 2), np.array([code for kind, _ in steps for code in _CODES[kind]], Path.code_type)


@cache
def _glyph(character: str, font: str) -> tuple[Any, Any, float]:
    """Its outline and advance, for a text size of 1."""
    if font not in (REGULAR, BOLD):
        from hxreport.report.borrowed_fonts import curves

        steps, advance = curves(character)
        return *_arrays(steps), advance
    face = FontProperties(fname=font_roboto.font_files[font])
    vertices, codes = text_to_path.get_text_path(face, character) if character.strip() else ([], [])
    points = np.array(vertices, float).reshape(-1, 2) / text_to_path.FONT_SCALE
    return points, np.array(codes, Path.code_type), text_width(character, 1.0, font == BOLD)
