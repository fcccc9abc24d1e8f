#!/usr/bin/env bash
# Unpacks Debian's arm64 Python and the tests' packages into a folder, and changes nothing outside
# it. FOLDER/usr/bin/python-emulated then runs that Python under qemu.
set -euo pipefail
folder=$(realpath -m "$1")
state=$folder/apt
mkdir -p "$state"/{lists,archives}/partial
: >"$state/status"

arm64_apt() {
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 \
        -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state" "$@"
}
arm64_apt update
arm64_apt install --yes --download-only --no-install-recommends python3 libgomp1 libstdc++6
for package in "$state"/archives/*.deb; do dpkg-deb --extract "$package" "$folder"; done
[[ -e $folder/lib ]] || ln -s usr/lib "$folder/lib"

version=$(readlink "$folder/usr/bin/python3")
python -m pip install --quiet --upgrade --no-compile --only-binary :all: \
    --platform manylinux_2_28_aarch64 --platform manylinux_2_27_aarch64 \
    --platform manylinux2014_aarch64 --python-version "${version#python}" \
    --target "$folder/usr/lib/python3/dist-packages" \
    hypothesis numpy opencv-python-headless pillow pytest pytest-xdist scikit-image scipy tqdm

# With -0, sys.executable is this script, so Python can start another Python.
cat >"$folder/usr/bin/python-emulated" <<'SCRIPT'
#!/bin/sh
root=$(cd "$(dirname "$0")/../.." && pwd)
export PYTHONPATH="$root/usr/lib/python3/dist-packages"
exec qemu-aarch64 -cpu cortex-a72 -L "$root" -0 "$0" "$root/usr/bin/python3" "$@"
SCRIPT
chmod +x "$folder/usr/bin/python-emulated"
