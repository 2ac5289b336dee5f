#!/usr/bin/env bash
set -euo pipefail

usage="Usage: tools/scripts/lint.sh [FILE|FOLDER]...

Runs clang-format, clang-tidy and shellcheck on the given files, or on the whole
checkout. clang-tidy takes its flags from build/, which must have been built."

case ${1:-} in
-h | --help) echo "$usage" && exit 0 ;;
esac

top=$(realpath "$(dirname "$0")/../..")
(($#)) || set -- "$top"
mapfile -d '' paths < <(realpath -ez -- "$@")
((${#paths[@]} == $#)) || exit 2
cd "$top"

formatted=() compiled=() tests=() scripts=()
while IFS= read -rd '' file; do
  [[ -f $file ]] || continue
  case $file in
  */tests/*.c) formatted+=("$file") tests+=("$file") ;;
  *.c) formatted+=("$file") compiled+=("$file") ;;
  *.h | *.cpp) formatted+=("$file") ;;
  *.sh | *.bash | .ci/run) scripts+=("$file") ;;
  esac
done < <(git ls-files -z --cached --others --exclude-standard -- "${paths[@]}")

extra=(--extra-arg=-Wno-unknown-warning-option)
tidy() {
  (($#)) || return 0
  printf '%s\0' "$@" | xargs -0 -n 1 -P "$(nproc)" clang-tidy -p build --quiet "${extra[@]}" 2>&1 |
    sed '/ generated\.$/d'
}

status=0
if ((${#formatted[@]})); then
  clang-format --dry-run --Werror "${formatted[@]}" || status=1
fi
if ((${#scripts[@]})); then
  shellcheck "${scripts[@]}" || status=1
fi
tidy "${compiled[@]}" || status=1
# Every assertion forks the analyser's paths, so a test gets a smaller budget of them than the source.
extra+=(--extra-arg={-Xclang,-analyzer-config,-Xclang,max-nodes=30000})
tidy "${tests[@]}" || status=1
((status)) || echo "lint: ${#formatted[@]} C files and ${#scripts[@]} scripts are clean"
exit "$status"
