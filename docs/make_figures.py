"""Draw the manual's figures: those of the gallery, by its own commands, and the design file's sketch."""

import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from geometries import load_design
from geometries.shapes.outline import polygon
from studies.figures.drawing import LOADS

DOCS = Path(__file__).parent
SKETCHED = {
    "piston.protrusion": "14 mm",
    "piston.length": "66 mm",
    "piston.load_diameter": "16 mm",
    "mounting.mode": "controlled-clearance",
    "mounting.jacket": ["8 mm", "37 mm"],
    "mounting.jacket_ratio": 0.1,
    "mounting.seal_diameter": "62 mm",
    "mounting.support_diameter": "62 mm",
}
DIAMETERS = {
    "piston.load_diameter": 8 + 63j,
    "mounting.support_diameter": 31 + 68j,
    "piston.inner_diameter": 20 - 12j,
    "piston.diameter": 25 - 17j,
    "mounting.seal_diameter": 31 - 22j,
    "cylinder.outer_diameter": 38 - 27j,
}
HEIGHTS = {
    "piston.length": (-19, -7, 59),
    "piston.end_thickness": (-4, 52, 59),
    "mounting.jacket": (44, 8, 37),
    "cylinder.length": (52, 0, 45),
    "piston.protrusion": (52, 45, 59),
}


def sketch(path: Path) -> None:
    ax = Figure(figsize=(6.7, 6.7), layout="constrained").add_subplot(aspect="equal")
    for body, fill in zip(load_design("hollow", SKETCHED).assembly.bodies, ("#e6e6e6", "#c9c9c9"), strict=True):
        outline = polygon(body.edges) * 1e3
        ax.fill(outline.real, outline.imag, facecolor=fill, edgecolor="black", linewidth=0.6)
        for tag, (name, style) in LOADS.items():
            for index, edge in enumerate(() if (body.name, tag) == ("piston", "gap") else body.tagged(tag)):
                line, listed = np.append(edge.points(), edge.end) * 1e3, body.name == "cylinder" and not index
                ax.plot(line.real, line.imag, **style, linewidth=2.5, label=name if listed else None)
    thin, arrow = {"color": "#999999", "linewidth": 0.4, "zorder": 0}, {"shrinkA": 0, "shrinkB": 0, "linewidth": 0.7}
    for key, end in DIAMETERS.items():
        ax.annotate("", (end.real, end.imag), (0, end.imag), arrowprops=arrow | {"arrowstyle": "->"})
        ax.plot([end.real] * 2, [end.imag, 55 if end.real < 10 else 45 if end.imag > 0 else 0], **thin)
        ax.text(end.real + 1, end.imag, key, va="center", fontsize=9, bbox={"color": "white", "pad": 1})
    for key, (r, low, high) in HEIGHTS.items():
        ax.annotate("", (r, low), (r, high), arrowprops=arrow | {"arrowstyle": "<->"})
        ax.hlines([low, high], r, 20, **thin)
        if high - low > 20:
            ax.text(r - 0.5, (low + high) / 2, key, rotation=90, ha="right", va="center", fontsize=9)
        else:
            ax.text(r + np.sign(r), (low + high) / 2, key.replace(".", ".\n").replace("_", "_\n"), fontsize=9,
                    ha="left" if r > 0 else "right", va="center")  # fmt: skip
    for key, point, place in (("cylinder.clearance", (25, 22), (4, 27)), ("piston.fillet", (19.1, 51.1), (6, 41))):
        ax.annotate(key.replace(".", ".\n"), point, place, arrowprops=arrow | {"arrowstyle": "->"}, fontsize=9)
    ax.text(53, 0, "z = 0", va="center", fontsize=9)
    ax.plot([0, 0], [-30, 71], color="black", linewidth=0.5, linestyle="-.")
    ax.set_xlim(-22, 68)
    ax.set_axis_off()
    ax.legend(loc="lower right", bbox_to_anchor=(1.12, 0.14), frameon=False, fontsize=9)
    ax.figure.savefig(path, dpi=200)  # type: ignore[union-attr]


def run_gallery(folder: Path) -> None:
    """Write the gallery's design files and run its commands. A report becomes a picture of its first page."""
    gallery = (DOCS / "gallery.md").read_text("utf-8")
    for text, name in re.findall(r"^```toml\n(# (\S+).*?)^```", gallery, re.MULTILINE | re.DOTALL):
        (folder / name).write_text(text, "utf-8")
    for line in re.findall(r"^pistonfem (.*)", gallery, re.MULTILINE):
        command = [sys.executable, "-m", "pistonfem", *shlex.split(line)]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    for report in folder.glob("*.pdf"):
        subprocess.run(["pdftoppm", "-png", "-singlefile", "-r", "200", report, report.with_suffix("")], check=True)


def main() -> None:
    (DOCS / "figures").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        sketch(Path(folder) / "sketch.png")
        run_gallery(Path(folder))
        for path in Path(folder).glob("*.png"):
            image = Image.open(path).convert("RGB")
            image.thumbnail((1200, 1400))
            image.save(DOCS / "figures" / path.name, optimize=True)


if __name__ == "__main__":
    main()
