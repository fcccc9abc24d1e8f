"""`make fuzz`: atheris mutates the seeds towards lines that have not yet run.

The first argument is a folder for the corpus and the findings. The rest are libFuzzer's.
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["pycartoon"]):
    import pycartoon.formats.video.writer  # noqa: F401  or it would load later, unwatched

from fuzz import promise
from fuzz.seeds import seeds


def run_one(data):
    promise.check(data)  # libFuzzer would take its result for a verdict


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    (corpus := folder / "corpus").mkdir(parents=True, exist_ok=True)
    for index, seed in enumerate(seeds()):
        (corpus / f"seed-{index}").write_bytes(seed)
    promise.cap_memory()
    limits = f"-timeout={promise.MOST_SECONDS}", "-max_len=16384", f"-artifact_prefix={folder}/"
    atheris.Setup([sys.argv[0], str(corpus), *limits, *sys.argv[2:]], run_one)
    atheris.Fuzz()
