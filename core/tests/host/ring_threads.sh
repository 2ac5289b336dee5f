#!/usr/bin/env bash
# Runs the spill with a producer thread under ThreadSanitizer. Then weakens each of the ring's orderings
# in turn, which must bring a race: that shows both that it is needed and that this test can fail.
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"

core=$BROWNOUT_SOURCE_DIR/core
flags=(-std=c11 -O1 -g -fsanitize=thread -pthread -I"$BROWNOUT_BUILD_DIR/include" -I"$core/src")
export TSAN_OPTIONS="halt_on_error=1 exitcode=66"

# Some kernels randomise addresses more widely than ThreadSanitizer can follow.
run=(setarch -R ./a.out)
setarch -R true 2>/dev/null || run=(./a.out)
{ cc "${flags[@]}" -x c - <<<'int main(void) { return 0; }' && "${run[@]}"; } ||
  skip "ThreadSanitizer does not work here"

cc "${flags[@]}" -c "$core"/src/*.c "$core/tests/host/ring_threads.c"
link() {
  cc "${flags[@]}" ./*.o "$BROWNOUT_BUILD_DIR/simflash/libbrownout_simflash.a" -lm
}
link
"${run[@]}"

mapfile -t lines < <(grep -nE '__ATOMIC_(ACQUIRE|RELEASE)' "$core/src/ring.c" | cut -d : -f 1)
expect_equal "${#lines[@]}" 4
for line in "${lines[@]}"; do
  sed -E "${line}s/__ATOMIC_(ACQUIRE|RELEASE)/__ATOMIC_RELAXED/" "$core/src/ring.c" >ring.c
  cc "${flags[@]}" -c ring.c
  link
  expect_status 66 "${run[@]}"
  expect_text stderr "data race"
  echo "ring.c:$line, relaxed: a data race"
done
