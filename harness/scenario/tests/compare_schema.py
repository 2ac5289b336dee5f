"""Compares the JSON Schema with the reader: on good files, on bad ones, and name by name."""

import json
import pathlib
import re
import subprocess
import sys

import jsonschema
import yaml

root, parser = map(pathlib.Path, sys.argv[1:])
samples = root / "harness/scenario/tests/samples/good"
schema = json.loads((root / "tools/scenario.schema.json").read_text())
jsonschema.Draft201909Validator.check_schema(schema)
validator = jsonschema.Draft201909Validator(schema)

BASE = "{flash: {chip: nrf52840}, store: {kind: map}, workload: {steps: [reboot]}, cuts: none}"
GOOD = """
flash: {chip: STM32L476, page_size: 4 kB, pages: '0x10', ecc: 'ON', endurance: 10 000}
workload: {steps: [Reboot, sync: , {repeat: '1_0', set: {key: 0 .. 3, size: 1..1K}}]}
cuts: {tears: 'prefix, bits', sample: 10, after: 3}
cuts: off
duty:
"""
BAD = """
flash: nrf52840
flash: {chip: nrf99}
flash: {chip: nrf52840, pages: 0}
flash: {chip: nrf52840, page_size: 4 KiBs}
flash: {chip: nrf52840, ecc: perhaps}
flash: {chip: nrf52840, erase_time: 85}
flash: {chip: nrf52840, current: {usual: 1mA}}
flash: {layout: [pages: 2]}
store: {kind: heap}
store: {kind: map, options: {cache: [none]}}
workload: {seed: -1, steps: [reboot]}
workload: {steps: reboot}
workload: {steps: [set]}
workload: {steps: [set: {size: 1}]}
workload: {steps: [set: {key: 1, size: 1, text: a}]}
workload: {steps: [get: {key: 1-3}]}
workload: {steps: [get: {key: 4294967296}]}
workload: {steps: [{reboot: , sync: }]}
workload: {steps: [repeat: 2]}
workload: {steps: [mix: []]}
workload: {steps: [batch: [reboot]]}
cuts: all
cuts: {tears: [half]}
cuts: {tears: []}
cuts: {depth: 9}
duty: {changes_per_day: often}
expect: {violation: broken}
matrix: [a]
"""


def parser_error(document):
    pathlib.Path("s.yaml").write_text(json.dumps(document))
    result = subprocess.run([parser, "s.yaml"], capture_output=True, text=True)
    assert result.returncode in (0, 2), result
    return result.stderr if result.returncode else None


def altered(line):
    return {**yaml.safe_load(BASE), **yaml.safe_load(line)}


def expect_agreement(document, valid):
    assert validator.is_valid(document) == valid, ("schema", document)
    assert (parser_error(document) is None) == valid, ("parser", document, parser_error(document))


def expect_same_names(line, names):
    """The parser lists what it knows when it meets the far-off word ZZ."""
    assert not validator.is_valid(altered(line)), line
    listed = parser_error(altered(line)).split("; expected ")[1].strip()
    assert set(re.split(", | or ", listed)) == set(names), (line, listed, list(names))


for sample in samples.glob("*.yaml"):
    expect_agreement(yaml.safe_load(sample.read_text()), True)
for lines, valid in (GOOD, True), (BAD, False):
    for line in lines.strip().splitlines():
        expect_agreement(altered(line), valid)
expect_agreement({"name": "nothing else"}, False)

shipped = [yaml.safe_load(path.read_text()) for path in (root / "scenarios").rglob("*.yaml")]
scenarios = [document for document in shipped if "workload" in document or "matrix" in document]
assert len(scenarios) >= 3
for document in scenarios:
    validator.validate(document)

top, defs = schema["properties"], schema["$defs"]
step = defs["step"]["anyOf"][-1]["properties"]
expect_same_names("ZZ: 1", top)
for section in "flash", "store", "workload", "duty", "expect":
    expect_same_names(section + ": {ZZ: 1}", top[section]["properties"])
expect_same_names("cuts: {ZZ: 1}", top["cuts"]["anyOf"][-1]["properties"])
expect_same_names("workload: {steps: [ZZ: 1]}", step)
for verb in "set", "fill", "push", "rotate", "drain":
    expect_same_names("workload: {steps: [%s: {ZZ: 1}]}" % verb, step[verb]["properties"])
chip, kind = top["flash"]["properties"]["chip"], top["store"]["properties"]["kind"]
expect_same_names("flash: {chip: ZZ}", chip["anyOf"][0]["anyOf"][0]["enum"])
expect_same_names("store: {kind: ZZ}", kind["anyOf"][0]["anyOf"][0]["enum"])
expect_same_names("cuts: {tears: [ZZ]}", defs["tear"]["anyOf"][0]["enum"])
expect_same_names("expect: {violation: ZZ}", set(defs["violation"]["anyOf"][0]["enum"]) - {"none"})
