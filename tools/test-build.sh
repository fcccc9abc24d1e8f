#!/usr/bin/env bash
# Builds the kernels in other ways, under build/variants, and runs their tests on each build.
# Usage: test-build.sh sanitized|clang|no-openmp|plain-c|aarch64 ...
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
c_tests="$root/tests/embedding/test_c.py::TestAnyBuild"

need() { command -v "$1" >/dev/null || { echo "$1 is missing: apt-get install $2" >&2; exit 1; }; }

build() {
    (cd "$root" && env "$@" python setup.py --quiet build --force --build-lib "$PWD/$target" \
        --build-temp "$target-temp")
    cd "$root/$target" # so that Python, here and in any child, imports this build
}

run_tests() { python -m pytest -q -p no:cacheprovider -n auto "$@"; }

check() { python -c "import pycartoon as p; assert '/$target/' in p.__file__ and ($1)"; }

for variant in "$@"; do (
    echo "== $variant"
    target=build/variants/$variant
    case $variant in
    sanitized)
        flags="-fsanitize=address,undefined -fno-sanitize-recover=all"
        # Only the levels that can run here, and at -O1, since compiling is most of the time.
        best=$(cd "$root" && python -c "import pycartoon; print(pycartoon.build_info()['simd'])")
        build CC=gcc CFLAGS="$flags -g1 -O1" PYCARTOON_BEST_SIMD="$best"
        nm -D pycartoon/_native*.so | grep __asan_report >/dev/null
        # Python itself leaks at exit, so leaks are sought in the C programs alone.
        # Fresh memory is filled with NaN, which shows in any result that depends on it.
        LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)" \
            ASAN_OPTIONS=detect_leaks=0:malloc_fill_byte=255:max_malloc_fill_size=100000000 \
            run_tests --capture=sys "$root/tests/kernels"
        cd "$root"
        PYCARTOON_TEST_PACKAGE=$root/$target/pycartoon PYCARTOON_TEST_CC="gcc $flags" \
            run_tests "$c_tests"
        exit
        ;;
    aarch64)
        need aarch64-linux-gnu-gcc gcc-aarch64-linux-gnu
        need qemu-aarch64 qemu-user
        build CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" CFLAGS=-O2
        cd "$root"
        PYCARTOON_TEST_PACKAGE=$root/$target/pycartoon PYCARTOON_TEST_CC=aarch64-linux-gnu-gcc \
            PYCARTOON_TEST_EMULATOR="qemu-aarch64 -L /usr/aarch64-linux-gnu" \
            run_tests "$c_tests" -k "not avx"
        exit
        ;;
    clang)
        need clang "clang libomp-dev"
        build CC=clang PYCARTOON_OPENMP=1
        check "p.build_info()['openmp']"
        ;;
    no-openmp)
        build PYCARTOON_OPENMP=0
        check "not p.build_info()['openmp']"
        ;;
    plain-c)
        build CFLAGS=-DPYCARTOON_PLAIN_C
        check "p.build_info()['simd'] == 'baseline'"
        ;;
    *)
        echo "no such variant: $variant" >&2
        exit 2
        ;;
    esac
    run_tests "$root/tests/kernels" "$root/tests/pipeline/test_papers.py" "$c_tests"
) done
