#!/usr/bin/env bash
# Input past each stated limit is refused by name, under a cap on memory and processor time.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

flash='flash: {chip: nrf52840}'
store='store: {kind: map}'
workload='workload: {steps: [reboot]}'

capped() (
  ((BROWNOUT_SANITIZED)) || ulimit -v $((256 * 1024)) # the sanitizers reserve terabytes
  ulimit -t 10
  exec brownout check "$@"
)

# refused TEXT: checks the scenario on standard input.
refused() {
  cat >s.yaml
  expect_status 2 capped s.yaml
  expect_text stderr "$1"
}

# copies COUNT TEXT
copies() {
  awk -v count="$1" -v text="$2" 'BEGIN { for (i = 1; i <= count; i++) printf text, i }'
}

with_steps() {
  printf '%s\n' "$flash" "$store" "workload: {steps: [$1]}"
}

expect_status 2 capped /dev/zero
expect_text stderr 'larger than the limit of 16 MiB'
truncate -s 129M big.csv
with_steps 'recording: big.csv' | refused 'big.csv: the file is larger than the limit of 128 MiB'

copies 1000000 '[' | refused 's.yaml:1:34: nesting goes past the limit of 32 levels'
copies 1000000 '- ' | refused 'nesting goes past the limit'
copies 100000 '%%TAG !t%d! x\n' | refused 'limit of 16 directives'
copies 100000 'k%d: 1\n' | refused 's.yaml:257:1: a mapping is past the limit of 256 keys'
copies 1100000 '- a\n' | refused 'past the limit of 1000000 values'

# chain TEXT: forty anchors, each made of the one before it, which @ stands for.
chain() {
  local i
  echo 'x-0: &a0 {a: b}'
  for i in {1..40}; do echo "x-$i: &a$i ${1//@/*a$((i - 1))}"; done
}
chain '[@, @, @, @]' | refused 'with its aliases expanded'
chain '{<<: [@, @, @, @]}' | refused 'with its aliases expanded'
chain '[@]' | refused 'nesting goes past the limit'
{
  echo "x-long: &a $(copies 100000 'abcdefgh')"
  copies 100 'x-%d: *a\n'
} | refused 'or 64 MiB'

with_steps '{repeat: 100000001, pop: }' | refused 'past the limit of 100,000,000'
with_steps '{repeat: 99999999, steps: [{repeat: 99999999, steps: [{repeat: 0, pop: }]}]}' |
  refused 'past the limit of 100 million changes'
with_steps 'fill: {keys: 0..0xFFFFFFFF, size: 1}' | refused 'past the limit of 100 million changes'
with_steps 'fill: {keys: 0..2000000, size: 1}' | refused 'limit of 2000000 different keys'
with_steps 'push: {size: 2MiB}' | refused 'past the limit of 1 MiB'
with_steps "$(copies 9 'steps: [')pop$(copies 9 ']')" | refused 'past the limit of 8 levels'

printf '%s\n' 'flash: {pages: 65537, page_size: 4K}' "$store" "$workload" | refused 'limit of 256 MiB'
printf '%s\n' 'flash: {pages: 1048576, page_size: 256M}' "$store" "$workload" | refused 'limit of 256 MiB'
printf '%s\n' "$flash" "$store" "$workload" 'matrix: {workload.seed: 0..100, flash.pages: 2..101}' |
  refused 'past the limit of 10000 cells'
{
  with_steps "$(copies 20000 'pop, ')pop"
  echo 'matrix: {workload.steps.0: [walk], workload.seed: 1..100}'
} | refused 'limit of 1000000 steps'
