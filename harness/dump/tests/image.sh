#!/usr/bin/env bash
# An image mounts with the contents that its scenario left: each store, both forms, unlike chips.
# shellcheck source=harness/dump/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/dump/tests/common.sh"
need objcopy

churn='{repeat: 400, steps: [set: {key: 9, size: 4..40}]}, remove: {key: 9}'
cat >keyed.yaml <<END
flash: {pages: 4, page_size: 1KiB}
store: {kind: map}
workload:
  steps: [set: {key: 1, hex: a1a1}, set: {key: 2, hex: 0f}, $churn, set: {key: 2, hex: b2ff00}]
cuts: none
END
cat >fifo.yaml <<'END'
flash: {pages: 4, page_size: 1KiB}
store: {kind: queue, options: {boot: keep}}
workload:
  steps: [push: {hex: a1a1}, reboot, push: {hex: b2ff00}]
cuts: none
END
# The scenario's key is the first four bytes of an fdb record.
# shellcheck disable=SC2016
values='.store as $store | [.records[] | select(.state == "live").value
  | if $store == "fdb" then .[8:] else . end] | sort | join(" ")'

for flash in '{chip: nrf52840, pages: 3}' '{chip: stm32l073, pages: 40}' '{chip: stm32l476, pages: 5}' \
  '{chip: w25q128jv, pages: 2}' '{chip: stm32f407, pages: 5}'; do
  for store in map records fdb queue fcb spill; do
    echo "$store on $flash"
    case $store in
    map | records | fdb) file=keyed.yaml more="[$churn, set: {key: 3, hex: c3}]" ;;
    *) file=fifo.yaml more='[walk, push: {hex: c3}]' ;;
    esac
    make=(brownout image "$file" --set "flash=$flash" --set "store.kind=$store")
    expect_status 0 "${make[@]}" --out first.bin
    expect_status 0 "${make[@]}" --out first.hex --base 0x0800F000
    expect_found first.bin "[.store, .address, ($values)]" "[\"$store\",0,\"a1a1 b2ff00\"]"
    expect_found first.hex "[.address, ($values)]" "[$((0x0800F000)),\"a1a1 b2ff00\"]"

    make+=(--set "workload.steps=$more")
    expect_status 0 "${make[@]}" --set flash.image=first.bin --out from-raw.bin
    expect_status 0 "${make[@]}" --set flash.image=first.hex --set flash.image_at=0x0800F000 --out from-hex.bin
    cmp from-raw.bin from-hex.bin
    expect_found from-raw.bin "$values" 'a1a1 b2ff00 c3'
  done
done

# Another program reads our Intel HEX as we mean it, and we read its own.
expect_status 0 brownout image keyed.yaml --out whole.bin
expect_status 0 brownout image keyed.yaml --out whole.hex --base 0xFFF8
objcopy -I ihex -O binary whole.hex theirs.bin
cmp whole.bin theirs.bin
objcopy -I binary -O ihex --change-addresses 0x1F800 whole.bin theirs.txt
expect_found theirs.txt "[.address, ($values)]" "[$((0x1F800)),\"a1a1 b2ff00\"]"
expect_status 0 brownout run keyed.yaml --set flash.image=theirs.txt --set 'cuts={tears: [prefix]}' \
  --set 'workload.steps=[set: {key: 1, size: 8}]'

# Write-once flash: no unit is programmed blank.
expect_status 0 brownout image fifo.yaml --set 'flash={chip: stm32l476, pages: 4}' --out sparse.hex --base 0x8000
expect_no_text sparse.hex FFFFFFFFFFFFFFFF
expect_status 2 brownout run fifo.yaml --set 'flash={chip: stm32l476, pages: 4, image: sparse.hex}'
expect_text stderr "give the region's start as 'image_at'"

# A region inside a raw dump of the whole chip.
cat <(head -c 8192 /dev/zero) whole.bin <(head -c 100 /dev/zero) >chip.bin
again=(brownout image keyed.yaml --set 'workload.steps=[reboot]' --set flash.image=chip.bin --out again.bin)
expect_status 2 "${again[@]}"
expect_status 2 "${again[@]}" --set flash.image_at=0x2800
expect_status 0 "${again[@]}" --set flash.image_at=0x2000
expect_found again.bin "$values" 'a1a1 b2ff00'

# Refusals write nothing.
refuses() {
  expect_status 2 brownout image keyed.yaml "${@:2}"
  expect_text stderr "$1"
}
refuses 'is an input' --out ./keyed.yaml
refuses 'is an input' --out whole.bin --set flash.image=whole.bin
refuses 'name it .hex' --out no.bin --base 0x1000
refuses 'below 4 GiB' --out no.hex --base 0xFFFFFF00
refuses 'takes an address' --out no.hex --base flash
refuses 'write unit' --out no.hex --base 2 --set flash.write_unit=4
refuses 'choose one' --out no.hex --set 'matrix={flash.pages: [2, 3]}'
refuses "needs an 'image'" --out no.hex --set flash.image_at=0
expect_status 1 brownout image fifo.yaml --set flash.image=whole.bin --out no.bin
expect_text stdout 'No image was written'
[[ ! -e no.bin && ! -e no.hex ]] || fail 'a refused image was written'
cmp whole.bin theirs.bin
