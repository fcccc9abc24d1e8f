"""The preview in Chromium: from a slider's move to the new picture, and the camera's rate."""

import itertools
import statistics
import sys
import tempfile
from pathlib import Path

from common import at_least, at_most, photo, race, table
from PIL import Image

from pycartoon import Cel, cartoonize_frames
from pycartoon.pipeline.style import Context

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "preview"))
from previewing import chromium, serving, settled

CORES = 2
WINDOW = {"width": 1440, "height": 900}
MOST_MILLISECONDS, LEAST_FRAMES_A_SECOND = 200, 15
MOVES = {
    "line_width": [0.8, 1.2, 1.4, 0.6, 1.6, 0.9, 1.1, 1.3, 1.0],
    "detail": [0.46, 0.54, 0.47, 0.53, 0.48, 0.52, 0.49, 0.51, 0.5],
}
FINEST_MOVES = [0.96, 0.97, 0.98, 0.99, 1.0]
CAMERA_SECONDS = 5

# A picture is on screen once the frame after its decoding has been painted.
MOVE_SLIDER = """async ([name, value]) => {
    const slider = document.getElementById(`option-${name}`);
    const cartoon = document.getElementById("cartoon");
    const loaded = new Promise((done) => cartoon.addEventListener("load", done, { once: true }));
    const began = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
    await loaded;
    await cartoon.decode();
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - began;
}"""
COUNT_FRAMES = """async (seconds) => {
    let count = 0;
    document.getElementById("cartoon").addEventListener("load", () => count++);
    await new Promise((done) => setTimeout(done, 1000 * seconds));
    return count / seconds;
}"""


def slider_milliseconds(page, name: str, values: list[float]) -> float:
    times = []
    for value in values:
        times.append(page.evaluate(MOVE_SLIDER, [name, value]))
        settled(page)
    return statistics.median(times)


def drawing_milliseconds(detail: float, shown_at: tuple[int, int]) -> float:
    style, context = Cel(detail=detail), Context(CORES, shown_at=shown_at)
    return 1000 * race(lambda: style._render(photo(3000, 4000), context), rounds=3)[0]


def slider_rows(page) -> list[list[str]]:
    shown_at = page.locator("#cartoon").evaluate("i => [i.naturalHeight, i.naturalWidth]")
    moves = [(name, name, values, 0.5) for name, values in MOVES.items()]
    moves.append(("detail, at its finest", "detail", FINEST_MOVES, 1.0))
    rows = [
        [
            f"12 megapixels: {label}",
            at_most(slider_milliseconds(page, name, values), MOST_MILLISECONDS, " ms"),
            f"{drawing_milliseconds(detail, tuple(shown_at)):.0f} ms",
        ]
        for label, name, values, detail in moves
    ]
    page.get_by_role("button", name="Reset").click()
    settled(page)
    return rows


def camera_row(page) -> list[str]:
    page.get_by_role("button", name="Camera").click()
    page.get_by_text("640 × 480").wait_for()
    rate = page.evaluate(COUNT_FRAMES, CAMERA_SECONDS)
    page.close()
    cartoons = cartoonize_frames(itertools.repeat(photo(480, 640)), threads=CORES)
    alone = 1 / race(lambda: next(cartoons))[0]
    return [
        "camera, 640×480",
        at_least(rate, LEAST_FRAMES_A_SECOND, " a second"),
        f"{alone:.1f} a second",
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(photo(3000, 4000)).save(path := Path(folder) / "photo.jpg", quality=92)
        with serving(path, "--threads", CORES) as server, chromium() as browser:
            page = browser.new_page(viewport=WINDOW)
            page.goto(server.address)
            settled(page)
            rows = [*slider_rows(page), camera_row(page)]
    title = (
        f"The preview: cel on {CORES} threads, in a window of {WINDOW['width']}×{WINDOW['height']}"
    )
    table(title, ["", "on screen (median)", "the drawing alone (best)"], rows)


if __name__ == "__main__":
    main()
