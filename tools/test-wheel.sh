#!/usr/bin/env bash
# For each Python named, in clean environments outside the checkout: installs the wheel with no
# compiler on the path, then the last commit from a git URL, and runs each.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

for python in "$@"; do
    "$python" --version
    "$python" -m venv --clear env
    bin=$work/env/bin
    PATH=$bin pip install --quiet --only-binary :all: "$root"/wheelhouse/*.whl
    PATH=$bin python -c "import importlib.util as u; assert not u.find_spec('Cython')"
    PATH=$bin pycartoon --demo --overwrite --format ppm --style adaptive
    PATH=$bin python "$root/tools/check_install.py"

    # The repaired library has an OpenMP of its own to find.
    "$bin/python" -c "
from PIL import Image
from pycartoon.cli.command import DEMO_PHOTO
Image.open(DEMO_PHOTO).save('demo.ppm')"
    # shellcheck disable=SC2046
    cc "$root/examples/adaptive.c" -o adaptive $("$bin/pycartoon-config" --cflags --libs)
    ./adaptive demo.ppm from-c.ppm
    cmp from-c.ppm demo.cartoon.ppm

    "$python" -m venv --clear env
    "$bin/pip" install --quiet "git+file://$root"
    "$bin/python" "$root/tools/check_install.py"
done
