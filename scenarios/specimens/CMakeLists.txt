# Deliberately flawed stores, built as specimens/NAME.so. See README.md.

set(specimens
    assert_tail
    bare_generation
    blank_check
    counter_wrap
    eager_format
    ecc_fault
    endless_scan
    full_removal
    half_byte
    half_erased_source
    half_record
    half_tag
    header_first
    header_twice
    old_value_back
    rewrite
    risky_repair
    scan_overrun
    silent_rot
    sticky_error
    torn_length
    torn_record
    weak_mark
    zeroed_header)

add_library(specimen_sound OBJECT sound.c)
_brownout_source(specimen_sound)
add_library(specimen_map OBJECT ../guide/map_adapter.c)
_brownout_source(specimen_map)

foreach(name IN LISTS specimens)
  brownout_plugin(
    specimen_${name}
    SOURCES ${name}.c $<TARGET_OBJECTS:specimen_sound> $<TARGET_OBJECTS:specimen_map>
    OUTPUT specimens/${name}.so)
endforeach()

# One flaw under the other two reference models.
foreach(model queue steps)
  brownout_plugin(
    specimen_header_first_${model}
    SOURCES header_first.c $<TARGET_OBJECTS:specimen_sound> ../guide/${model}_adapter.c
    OUTPUT specimens/header_first_${model}.so)
endforeach()

brownout_cli_test(specimens tests/specimens.sh)
