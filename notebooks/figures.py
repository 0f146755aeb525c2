"""The drawing code of the case studies. Backgrounds are clear and colours are mid tones, to suit any theme."""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping, Sequence, Sized
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

BLUE, ORANGE, GREEN, RED, PURPLE, INK = "#3d84e6", "#e8892b", "#2fa356", "#e0525c", "#9a6ae0", "#7d838c"
Point = tuple[float, float]

matplotlib.rc("figure", facecolor="none", dpi=96)
matplotlib.rc("axes", facecolor="none", edgecolor=INK, labelcolor=INK, titlesize=10, titlelocation="left")
matplotlib.rc("axes", titleweight="bold")
matplotlib.rc("axes.spines", top=False, right=False)
matplotlib.rc("text", color=INK)
matplotlib.rc("xtick", color=INK)
matplotlib.rc("ytick", color=INK)
matplotlib.rc("font", size=9)
matplotlib.rc("legend", frameon=False)


def _row(count: int, height: float, width: float = 8.1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, [figure.add_subplot(1, count, i + 1) for i in range(count)]


def _require(log: Sized) -> None:
    """A cell that runs a second time gets a fresh Python, in which no query has called the oracles yet."""
    if len(log) == 0:
        raise ValueError("the oracle has recorded nothing to draw. Run the query above again, and then this cell.")


def _fading(colour: str, least: float = 0.0) -> LinearSegmentedColormap:
    return LinearSegmentedColormap.from_list("", [to_rgba(colour, least), to_rgba(colour, 0.9)])


def ulam_spiral(prime: Callable[[int], bool], line: Sequence[int], marked: int) -> Figure:
    """The integers from `line[0]` on, wound around it. Primes are dots."""
    places, place, heading = {}, 0j, -1j
    taken = set()
    for n in range(line[0], line[-1] + 1):
        places[n] = place
        taken.add(place)
        if place + heading * 1j not in taken:
            heading *= 1j
        place += heading
    figure, [axes] = _row(1, 4.2, 6.4)
    for numbers, style in [
        ([n for n in places if prime(n)], {"s": 9, "color": INK, "alpha": 0.6, "label": "a prime"}),
        ([n for n in line if prime(n)], {"s": 24, "color": BLUE, "label": "a prime of the formula"}),
        ([n for n in line if not prime(n)], {"s": 30, "color": RED, "marker": "x", "label": "the formula fails"}),
        ([marked], {"s": 190, "color": "none", "edgecolors": ORANGE, "linewidths": 2, "label": f"first at {marked}"}),
    ]:
        options: Any = style
        axes.scatter([places[n].real for n in numbers], [places[n].imag for n in numbers], **options)
    axes.set(aspect=1, title=f"The integers in a spiral around {line[0]}")
    axes.set_axis_off()
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=1.2)
    return figure


class Prints:
    """Photographs side by side on a dark mount, each over its caption."""

    GAP, CAPTION, WIDTH = 8, 40, 790

    def __init__(self, photographs: Mapping[str, NDArray[np.uint8]], across: int = 4) -> None:
        _require(photographs)
        self.captions = list(photographs)
        height, width = next(iter(photographs.values())).shape[:2]
        wide = min(width, (self.WIDTH - self.GAP) // across - self.GAP)
        high = height * wide // width
        step = wide + self.GAP, high + self.CAPTION
        rows, columns = -(-len(photographs) // across), min(across, len(photographs))
        self.sheet = Image.new("RGB", (columns * step[0] + self.GAP, rows * step[1] + self.GAP), "#24272c")
        pen, font = ImageDraw.Draw(self.sheet), ImageFont.truetype(findfont("DejaVu Sans"), 12)
        for i, (caption, pixels) in enumerate(photographs.items()):
            left, top = self.GAP + i % across * step[0], self.GAP + i // across * step[1]
            self.sheet.paste(Image.fromarray(pixels).resize((wide, high)), (left, top))
            pen.text((left, top + high + 4), caption, fill="#e6e6e6", font=font)

    def _repr_jpeg_(self) -> bytes:
        file = io.BytesIO()
        self.sheet.save(file, "JPEG", quality=85)
        return file.getvalue()

    def __repr__(self) -> str:
        return "Photographs: " + "; ".join(caption.replace("\n", ", ") for caption in self.captions)


def gains(radius: Callable[[float, float], float], limit: float, path: Sequence[Point], best: Point) -> Figure:
    """The plane of two gains, whose sum may not exceed `limit`, with the points that a search tried."""
    _require(path)
    figure, [axes] = _row(1, 4.2, 7)
    k1, k2 = np.linspace(0, 40, 81), np.linspace(0, 26, 79)
    radii = [[radius(a, b) for a in k1] for b in k2]
    shades = axes.contourf(k1, k2, radii, np.linspace(0.5, 1, 6), cmap=_fading(GREEN, 0.12).reversed(), extend="min")
    figure.colorbar(shades, label="largest |λ|, where it is stable", shrink=0.8)
    axes.plot([0, limit], [limit, 0], "--", color=RED, label="the motor's limit")
    axes.plot(*zip(*path), ".", color=BLUE, label=f"the {len(path)} calls")
    records = [point for i, point in enumerate(path) if all(radius(*point) < radius(*other) for other in path[:i])]
    axes.plot(*zip(*records), color=ORANGE, label="the best so far")
    axes.plot(*best, "*", color=ORANGE, markersize=14)
    axes.set(xlabel="k1", ylabel="k2", xlim=(0, 40), ylim=(0, 26), title="The stable gains, and the search's path")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def curves(
    title: str,
    xlabel: str,
    ylabel: str,
    xs: Sequence[float],
    lines: Mapping[str, Sequence[float]],
    points: Mapping[str, Sequence[Point]] | None = None,
    steps: bool = False,
) -> Figure:
    """Lines over the same `xs`, and sets of points."""
    figure, [axes] = _row(1, 3, 7.4)
    for (label, ys), colour, dashes in zip(lines.items(), [BLUE, GREEN, PURPLE], ["-", "--", ":"]):
        axes.plot(xs, ys, dashes, color=colour, label=label, drawstyle="steps-mid" if steps else "default")
    for label, some in (points or {}).items():
        axes.plot(*zip(*some), "o", color=ORANGE, label=label)
    axes.set(title=title, xlabel=xlabel, ylabel=ylabel)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def rivals(tables: NDArray[np.uint8], examples: Mapping[int, int]) -> Figure:
    """Every output of the functions on bytes that fit the first examples, for more and more of those."""
    _require(examples)
    counts = sorted({round(i * len(examples) / 3) for i in range(4)})
    figure, panels = _row(len(counts), 2.5)
    for count, axes in zip(counts, panels):
        known = list(examples.items())[:count]
        left = tables[np.all(tables[:, [x for x, _ in known]] == [y for _, y in known], axis=1)]
        possible = np.zeros((256, 256), dtype=bool)
        possible[np.arange(256), left] = True
        axes.plot(*np.nonzero(possible), ".", color=BLUE, markersize=1 if len(left) > 20 else 3, markeredgewidth=0)
        axes.plot([x for x, _ in known], [y for _, y in known], "o", color=ORANGE, markersize=5)
        axes.set(title=f"Examples: {count}\nFunctions left: {len(left)}", xlabel="input", aspect=1)
        axes.set(xticks=[0, 128, 255], yticks=[0, 128, 255], xlim=(-10, 265), ylim=(-10, 265))
    panels[0].set_ylabel("output")
    return figure


def shrinking(inputs: Sequence[str], suspect: str, most: int = 12) -> Figure:
    """Each input that is shorter than all before it, with `suspect` picked out."""
    _require(inputs)
    rows = [text for i, text in enumerate(inputs) if all(len(text) < len(other) for other in inputs[:i])]
    rows = rows if len(rows) <= most else [*rows[: most - 1], rows[-1]]
    columns = len(rows[0])
    figure, [axes] = _row(1, 0.5 + 0.3 * len(rows), min(8.1, max(4, 0.3 * columns)))
    for y, text in enumerate(rows):
        for x, character in enumerate(text):
            is_suspect = suspect in text[max(0, x - len(suspect) + 1) : x + len(suspect)]
            colour = RED if is_suspect else BLUE
            axes.bar(x, 0.86, 0.9, y - 0.43, color=to_rgba(colour, 0.3 if is_suspect else 0.12))
            axes.text(x, y, character, color=colour, family="monospace", size=11, ha="center", va="center")
    axes.set(title="Failing inputs, as they shrank", xlim=(-0.5, max(columns, 13)), ylim=(len(rows) - 0.5, -0.5))
    axes.set_axis_off()
    return figure
