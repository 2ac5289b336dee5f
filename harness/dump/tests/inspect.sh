#!/usr/bin/env bash
# What inspect says about sound, damaged and foreign dumps.
# shellcheck source=harness/dump/tests/common.sh
source "$BROWNOUT_SOURCE_DIR/harness/dump/tests/common.sh"

cat >s.yaml <<'END'
flash: {pages: 4, page_size: 1KiB, write_unit: 4}
store: {kind: map}
workload:
  steps:
    - set: {key: 1, text: old}
    - set: {key: 2, text: gone}
    - set: {key: 1, text: hello}
    - remove: {key: 2}
END
# make_image FILE STORE STEPS [OPTION]...
make_image() {
  expect_status 0 brownout image s.yaml --out "$1" --set "store.kind=$2" --set "workload.steps=$3" "${@:4}"
}
fates='[.records[] | .reason // .state] | join(" ")'

# The last block is opened first. Its header and two marks take 72 bytes; the records 12, 12, 12 and 8.
expect_status 0 brownout image s.yaml --out map.bin
cp map.bin before.bin
expect_status 0 brownout inspect map.bin --records
diff - stdout <<'END'
map store at 0x00000000, format 1
  Layout   4 blocks of 1 KiB, a granule of 4 bytes, erased to 0xFF
  Erases   1 of the most worn block, 1 of the least worn in use
  Records  1 live, 3 dead, 0 torn, 0 damaged

  Block     Address     State       Sequence  Erases    Used  Live  Dead  Torn Damaged
  0         0x00000000  claimed
  1-2       0x00000400  blank
  3         0x00000C00  head               1       1     116     1     3     0       0

  Address     Block  Bytes  State    Reason       Contents
  0x00000C48      3     12  dead     superseded   key 01: "old"
  0x00000C54      3     12  dead     superseded   key 02: "gone"
  0x00000C60      3     12  live                  key 01: "hello"
  0x00000C6C      3      8  dead     removal      key 02
END
cmp map.bin before.bin

for store in map queue fcb records fdb spill; do
  expect_found "$BROWNOUT_SOURCE_DIR/core/tests/samples/format-1/$store.bin" '[.store, .problem, .live > 0]' \
    "[\"$store\",null,true]"
done

# Each store's own ways to die.
make_image a.bin records '[set: {key: 7, text: a}, set: {key: 8, text: b, immortal: true}, clear]'
expect_found a.bin '[.records[] | [.id, .version, .immortal, .reason]]' '[[7,1,false,"reset"],[8,1,true,null]]'
make_image a.bin fdb '[set: {key: 7, text: a}, set: {key: 8, text: b, parent: 7}, remove: {key: 7}]'
expect_found a.bin "[.records[1].parent, ($fates)]" '[1,"superseded orphaned removal"]'
make_image a.bin queue '[push: {text: a}, push: {text: b}, pop]'
expect_found a.bin "$fates" 'dropped live'
make_image fcb.bin fcb '[abandon: {size: 200}, push: {text: b}]' --set 'store.options={magic: 77, version: 3}'
expect_found fcb.bin "[.magic, .version, ($fates)]" '[77,3,"voided live"]'

# Wear, as the harness counted it, on blocks of eight pages.
worn=(--set flash.page_size=128 --set flash.pages=64)
steps='[{repeat: 2000, steps: [set: {key: 0..7, size: 20}]}]'
make_image worn.bin map "$steps" "${worn[@]}"
expect_status 0 brownout run s.yaml --json --set cuts=none --set "workload.steps=$steps" "${worn[@]}"
expect_found worn.bin '[.most_erases, .live, .blocks[1].first_page, .blocks[1].pages]' \
  "[$(jq .worst_page_erases stdout),8,8,8]" "${worn[@]}"
expect_found worn.bin .problem 'its blocks do not fit the pages that were given' --chip nrf52840

# Two stores among other bytes, at odd places.
cat <(printf 'BoBo\1\1.%.0s' {1..143}) worn.bin <(head -c 500 /dev/zero) fcb.bin >chip.bin
expect_found chip.bin '[.store, .address, .live]' $'["map",1001,8]\n["fcb",9693,1]'

# Damage: a record, one bit of a header, a whole header, and either end of the file.
cp map.bin a.bin && poke a.bin $((0xC64)) 00
expect_found a.bin "[.damaged, ($fates)]" '[1,"live superseded unreadable removal"]'
cp map.bin a.bin && poke a.bin $((0xC00)) 43
expect_found a.bin '[.live, .blocks[3].corrected]' '[1,true]'
cp worn.bin a.bin && poke a.bin $((1024 + 1)) 00
expect_found a.bin '[.blocks[1].state, (.blocks | length)]' '["no-header",8]'
head -c 5000 worn.bin >a.bin
expect_found a.bin '[.partial, .blocks[5].state]' '[true,"missing"]'
tail -c +1025 worn.bin >a.bin
expect_found a.bin '[.partial, .address, .blocks[0].state]' '[true,-1024,"missing"]'
head -c $((0xC30)) map.bin >a.bin
expect_found a.bin '[.store, .address, .live]' '["map",3072,null]'

# One store's block in another's region.
make_image a.bin map "$steps"
cat <(head -c 1024 a.bin) <(tail -c 3072 fcb.bin) >mixed.bin
expect_found mixed.bin '[.store, .live, .blocks[0].state]' $'["map",null,"unread"]\n["fcb",null,"foreign"]'

refuses() {
  expect_status 2 brownout inspect "$1"
  expect_text stderr "$2"
  expect_equal "$(cat stdout)" ''
}
head -c 4096 /dev/zero | tr '\0' '\377' >blank.bin
: >empty.bin
printf ':0100000041BE\n:0100010042BD\n:00000001FF\n' >bad.hex
printf 'S00600004844521B\n' >motorola.s19
refuses blank.bin 'blank.bin: it holds no store: every byte is 0xFF'
refuses s.yaml "s.yaml: it holds none of Brownout's stores"
refuses empty.bin 'empty.bin: the file is empty'
refuses absent.bin 'absent.bin: cannot read it'
refuses bad.hex 'bad.hex:2:1: the checksum is BD'
refuses motorola.s19 'S-records'
