#!/usr/bin/env bash
# Runs libFuzzer targets one after another: run.sh [SECONDS [TARGET...]]. See docs/fuzzing.md.
set -euo pipefail
cd "$(dirname "$0")/../.."

build=build/fuzz
seconds=${1:-10}
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: ./dev fuzz [SECONDS [TARGET...]]" >&2
    exit 2
fi

mkdir -p "$build"
(
    flock 9 # runs may be started side by side
    cmake -S . -B "$build" -G Ninja --log-level=WARNING -DCMAKE_C_COMPILER=clang \
        -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS='-O2 -fsanitize=fuzzer-no-link' \
        -DCOGEMU_SANITIZE=ON -DCOGEMU_FUZZ=ON >/dev/null
    cmake --build "$build" --target fuzzer
) 9>"$build/lock"

targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || mapfile -t targets < <("$build/fuzzer")

status=0
for target in "${targets[@]}"; do
    corpus=$build/corpus/$target
    log=$build/$target.log
    mkdir -p "$corpus"
    if FUZZ_TARGET=$target FUZZ_SEEDS=$corpus "$build/fuzzer" "$corpus" -dict=tests/fuzz/words.dict \
        -max_total_time="$seconds" -max_len=4096 -timeout=10 -rss_limit_mb=1024 \
        -malloc_limit_mb=256 -entropic_scale_per_exec_time=1 -len_control=20 \
        -artifact_prefix="$build/$target." >"$log" 2>&1; then
        echo "$target: $(grep '^Done' "$log")"
    else
        tail -n 60 "$log" >&2
        echo "$target: FAILED; see $log" >&2
        status=1
    fi
done
exit "$status"
