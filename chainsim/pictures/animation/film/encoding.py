"""Frames into a file: GIF by Pillow, which comes with matplotlib, and MP4 by ffmpeg."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

import numpy as np
from matplotlib.colors import to_rgb
from PIL import Image

from chainsim.core.errors import InputError
from chainsim.pictures import style
from chainsim.pictures.animation.film.pacing import FRAME_MILLISECONDS

DPI = {".gif": 100, ".mp4": 160}
_LAST_FRAME_MILLISECONDS = 1500
_TINTS, _GREYS = 12, 32


def find_ffmpeg() -> str:
    if program := shutil.which("ffmpeg"):
        return program
    try:
        from imageio_ffmpeg import get_ffmpeg_exe

        return str(get_ffmpeg_exe())
    except (ImportError, RuntimeError):
        raise InputError(
            "an .mp4 needs ffmpeg, and none was found. Install it (apt install ffmpeg, brew "
            'install ffmpeg, or the extra: pip install ".[video]"), or write a .gif or .html'
        ) from None


def write(frames: Iterator[Image.Image], path: Path) -> None:
    (_write_gif if path.suffix.lower() == ".gif" else _write_mp4)(frames, path)


def _write_gif(frames: Iterator[Image.Image], path: Path) -> None:
    # With one palette and no dither, a frame stores only the pixels that changed.
    palette = _palette()
    first, *rest = (x.quantize(palette=palette, dither=Image.Dither.NONE) for x in frames)
    durations = [FRAME_MILLISECONDS] * len(rest) + [_LAST_FRAME_MILLISECONDS]
    first.save(path, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def _palette() -> Image.Image:
    """The project's colours, each fading to white, as the edges of text and lines do."""
    fades = [np.linspace(1.0, to_rgb(colour), _TINTS + 1)[1:] for colour in style.COLOURS]
    greys = np.linspace((1.0, 1.0, 1.0), (0.0, 0.0, 0.0), _GREYS)
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.rint(np.vstack([greys, *fades]) * 255).astype(np.uint8).tobytes())
    return palette


def _write_mp4(frames: Iterator[Image.Image], path: Path) -> None:
    first = next(frames)
    command = [
        *(find_ffmpeg(), "-loglevel", "error", "-f", "rawvideo", "-pix_fmt", "rgb24"),
        *("-s", f"{first.width}x{first.height}", "-r", f"1000/{FRAME_MILLISECONDS}", "-i", "-"),
        *("-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p"),
        *("-movflags", "+faststart", "-f", "mp4", "-y", str(path.absolute())),
    ]
    with tempfile.TemporaryFile() as log:
        # If ffmpeg stops reading, its own message says why.
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log) as ffmpeg,
        ):
            assert ffmpeg.stdin
            for frame in chain([first], frames):
                ffmpeg.stdin.write(frame.tobytes())
        if ffmpeg.wait():
            log.seek(0)
            said = log.read().decode(errors="replace").strip()[-500:]
            raise InputError(f"ffmpeg could not write {path.name}: {said or 'it gave no reason'}")
