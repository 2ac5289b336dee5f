#!/bin/bash
# Under `replay`, gdb and AddressSanitizer stop at the store's own faulty line.
# shellcheck source=tools/tests/lib.sh
source "$BROWNOUT_SOURCE_DIR/tools/tests/lib.sh"
need gcc gdb
export BROWNOUT_HANG_SECONDS=0.2

cp "$BROWNOUT_SOURCE_DIR/harness/explain/tests/overrun.c" "$BROWNOUT_BUILD_DIR/harness/plugin/tests/tricks.so" .
line=$(grep -n 'steps_made = 1' overrun.c | cut -d: -f1)
build=(gcc -g -shared -fPIC -I "$BROWNOUT_BUILD_DIR/include" overrun.c)
"${build[@]}" -o plain.so
"${build[@]}" -o sanitized.so -fsanitize=address
cat >s.yaml <<'END'
flash: {pages: 1, page_size: 256, write_unit: 4}
store: {plugin: ./plain.so}
workload: {steps: [step]}
END
replay=(brownout replay s.yaml --cut prefix.0.2)

expect_status 1 "${replay[@]}" --set store.plugin=./sanitized.so
expect_text stderr "ERROR: AddressSanitizer"
grep -qE "#0 .* in boot .*overrun.c:$line" stderr || fail "$(cat stderr)"
expect_text stdout "The power fails"
expect_status 1 "${replay[@]}" --set store.plugin=./sanitized.so --set store.options.wild=true
expect_text stderr "AddressSanitizer: SEGV"
expect_status 0 brownout replay s.yaml --cut uncut --set store.plugin=./sanitized.so
if [[ $BROWNOUT_SANITIZED == 0 ]]; then
  expect_status 2 brownout run s.yaml --set store.plugin=./sanitized.so
  expect_text stderr "LD_PRELOAD=libasan"
fi

debug=(gdb -nx -batch -ex run -ex backtrace -ex continue --args "${replay[@]}")
"${debug[@]}" --set store.options.wild=true >session 2>&1
expect_text session "SIGSEGV"
grep -qE "#0 .*boot .*overrun.c:$line" session || fail "$(cat session)"
grep -qE '#[0-9]+ .*main [(]' session || fail "$(cat session)"
expect_text session "Verdict: crash"

for trick in call_fail call_assert spin; do
  "${debug[@]}" --set store.plugin=./tricks.so --set "store.options={trick: $trick, when: torn}" >session 2>&1
  grep -qE "#[0-9]+ .*$trick \(\) at .*tricks.c" session || fail "$(cat session)"
  expect_text session "in $trick()"
done

# On a smashed stack the debugger stops in the store, not in the harness's unwinder.
gcc -g -fstack-protector-strong -shared -fPIC -I "$BROWNOUT_BUILD_DIR/include" -o protected.so \
  "$BROWNOUT_SOURCE_DIR/harness/plugin/tests/tricks.c"
"${debug[@]}" --set store.plugin=./protected.so --set "store.options={trick: overrun, when: torn}" >session 2>&1
grep -m 1 'received signal' session | grep -q SIGTRAP || fail "$(cat session)"
grep -qE '#[0-9]+ .*overrun \(\) at .*tricks.c' session || fail "$(cat session)"

# After --break, the next boot is the recovery from the last fault.
expect_status 2 "${replay[@]}" --break
expect_text stderr "gdb --args"
for cut in prefix.0.2 prefix.0.2+prefix.0.1 error.prefix.0.2 soak.0.3; do
  gdb -nx -batch -ex run -ex 'break boot' -ex continue -ex 'print/x *(unsigned *)given->flash->mapped' \
    -ex delete -ex continue --args brownout replay s.yaml --set store.plugin=./tricks.so \
    --set flash.pages=256 --set "cuts={soak: 9, after: 1}" --cut $cut --break >session 2>&1
  expect_equal "$(grep -c 'received signal SIGTRAP' session)" 1
  [[ $cut == soak* ]] || expect_text session '= 0xffff0000'
  expect_text session "Verdict: "
done
