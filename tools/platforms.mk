# The C library without Python's packaging, and the builds for other systems.

SDK ?= build/sdk
VARIANTS ?= no-openmp thread-sanitized clang plain-c musl windows macos aarch64

.PHONY: sdk test-portable

sdk: $(VENV)/group-build
	"$(BIN)/python" -m buildlib "$(SDK)"

test-portable: $(VENV)/for-tests $(VENV)/group-portable
	tools/test-build.sh $(VARIANTS)
