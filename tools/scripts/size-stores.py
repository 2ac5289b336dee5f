#!/usr/bin/env python3
"""Prints each store's code size, RAM and worst stack on a Cortex-M, as a Markdown table.

Code   text bytes (code and constants) from arm-none-eabi-gcc -Os -mthumb, linked with --gc-sections.
       Every call in the store's header and in store.h is kept, and so is the checksum. The C library
       and the compiler's helpers are left out.
RAM    the size of the store's struct. The core has no static data; caches and buffers are the caller's.
Stack  the deepest path from any of those calls through GCC's call graph, calls by pointer included.
       The frames of the caller's own callbacks and of the C library come on top.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

CORE = Path(__file__).resolve().parents[2] / "core"
STORES = ("map", "queue", "fcb", "records", "fdb", "spill")
ROWS = {f"`{store}`": (store,) for store in STORES} | {
    "`fdb` with its index": ("fdb", "fdb_index"),
    "All six, with the index": (*STORES, "fdb_index"),
}

# What each function pointer can hold. A pointer or a target that is missing here stops the script.
POINTERS = {
    "plan": ("bo_keyed_plan", "fifo.c:plan"),
    "keep": ("bo_keyed_keep", "fifo.c:keep"),
    "tell": ("bo_keyed_tell", "fifo.c:tell", "fdb.c:tell"),
    "gone": ("records.c:is_of_past_epoch", "fdb.c:is_orphan"),
    "step": ("bo_fifo_next", "bo_fifo_previous", "spill.c:previous"),
    "crc": ("bo_crc32c",),
}
CALLBACKS = {"read", "program", "erase", "lock", "unlock", "send", "flush", "listener", "visit", "matches"}


@dataclass
class Function:
    """Its name is `name`, or `file.c:name` if it is static."""

    frame: int
    callees: set[str] = field(default_factory=set)


@dataclass
class Chain:
    stack: int
    names: list[str]


def run(tool: str, *words: str | Path) -> str:
    command = [f"arm-none-eabi-{tool}", *words]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def compile_file(source: Path, output: Path, cpu: str) -> Path:
    flags = f"-std=c11 -Os -mcpu={cpu} -mthumb -ffunction-sections -fdata-sections -fcallgraph-info=su"
    run("gcc", *flags.split(), "-I", CORE / "include", "-c", source, "-o", output)
    return output


def pointer_targets(place: str) -> tuple[str, ...]:
    """What the call by pointer at `file:line:column` can reach in the core."""
    path, line, column = place.rsplit(":", 2)
    text = Path(path).read_text(encoding="utf-8").splitlines()[int(line) - 1][int(column) - 1 :]
    called = re.search(r"(\w+)\(", text)
    if called is None or called[1] not in POINTERS.keys() | CALLBACKS:
        sys.exit(f"{place}: this call by pointer is in neither POINTERS nor CALLBACKS")
    return POINTERS.get(called[1], ())


def read_call_graph(objects: list[Path]) -> dict[str, Function]:
    graph: dict[str, Function] = {}
    for path in objects:
        text = path.with_suffix(".ci").read_text(encoding="utf-8")
        for title, frame, kind in re.findall(r'node: { title: "(.*?)".*\\n(\d+) bytes \((.*?)\)', text):
            if kind == "dynamic":
                sys.exit(f"{title}: its frame has no bound")
            graph[Path(title).name] = Function(int(frame))
        edge = r'edge: { sourcename: "(.*?)" targetname: "(.*?)"(?: label: "(.*?)")?'
        for caller, callee, place in re.findall(edge, text):
            callees = pointer_targets(place) if callee == "__indirect_call" else (Path(callee).name,)
            graph[Path(caller).name].callees.update(callees)
    return graph


def check_pointers(objects: list[Path], graph: dict[str, Function]) -> None:
    """Every function whose address is taken must be the target of some pointer."""
    known = {target for targets in POINTERS.values() for target in targets}
    for path in objects:
        for symbol in re.findall(r"R_ARM_ABS32 +\w+ +(\S+)", run("readelf", "-rW", path)):
            for name in {symbol, f"{path.stem}.c:{symbol}"} & graph.keys() - known:
                sys.exit(f"{name}: its address is taken, but it is not in POINTERS")


def public_calls(headers: tuple[str, ...]) -> list[str]:
    paths = [CORE / "include" / "brownout" / f"{name}.h" for name in (*headers, "store")]
    text = "".join(path.read_text(encoding="utf-8") for path in paths)
    return re.findall(r"^\w+ \*?(bo_\w+)\(", text, re.MULTILINE)


def link(objects: list[Path], calls: list[str], image: Path) -> tuple[int, dict[str, int]]:
    """The text size of an image that keeps `calls`, and that of each function in it."""
    kept = [f"--require-defined={call}" for call in calls]
    run("ld", "--gc-sections", "--unresolved-symbols=ignore-all", "-e0", *kept, *objects, "-o", image)
    sizes: dict[str, int] = {}
    source = ""
    for row in map(str.split, run("readelf", "-sW", image).splitlines()):
        if len(row) == 8 and row[3] == "FILE":
            source = row[7]
        elif len(row) == 8 and row[3] == "FUNC":
            sizes[f"{source}:{row[7]}" if row[4] == "LOCAL" else row[7]] = int(row[2])
    return int(run("size", image).splitlines()[1].split()[0]), sizes


def deepest(graph: dict[str, Function], calls: list[str]) -> Chain:
    chains: dict[str, Chain] = {}

    def descend(name: str, callers: tuple[str, ...]) -> Chain:
        if name in callers:
            sys.exit(f"the stack has no bound: {' > '.join((*callers, name))}")
        if name not in chains:
            callees = sorted(graph[name].callees & graph.keys())
            below = [descend(callee, (*callers, name)) for callee in callees]
            worst = max(below, key=lambda chain: chain.stack, default=Chain(0, []))
            chains[name] = Chain(graph[name].frame + worst.stack, [name, *worst.names])
        return chains[name]

    return max((descend(call, ()) for call in calls), key=lambda chain: chain.stack)


def struct_sizes(work: Path, cpu: str) -> dict[str, int]:
    names = (*STORES, "fdb_index")
    lines = [f"#include <brownout/{name}.h>" for name in names]
    lines += [f"struct bo_{name} {name};" for name in (*names, "key_slot", "cursor")]
    source = work / "structs.c"
    source.write_text("\n".join(lines) + "\n", encoding="utf-8")
    symbols = run("nm", "-S", compile_file(source, work / "structs.o", cpu))
    return {row[3]: int(row[1], 16) for row in map(str.split, symbols.splitlines())}


def report(work: Path, cpu: str, largest: int) -> None:
    sources = sorted((CORE / "src").glob("*.c"))
    objects = [compile_file(source, work / f"{source.stem}.o", cpu) for source in sources]
    graph = read_call_graph(objects)
    check_pointers(objects, graph)
    ram = struct_sizes(work, cpu)

    print(f"Bytes on a {cpu}, from arm-none-eabi-gcc {run('gcc', '-dumpversion').strip()}\n")
    print("| Store | Code | RAM | Worst stack |\n|---|---|---|---|")
    notes = [f"A key slot takes {ram['key_slot']} bytes, and a cursor {ram['cursor']}."]
    for title, headers in ROWS.items():
        calls = public_calls(headers)
        code, sizes = link(objects, calls, work / "image.elf")
        # The frames of clones, such as `find.isra.0`, are listed without their number.
        linked = sizes.keys() | {re.sub(r"\.\d+$", "", name) for name in sizes}
        chain = deepest({name: graph[name] for name in graph.keys() & linked}, calls)
        print(f"| {title} | {code:,} | {sum(ram[name] for name in headers):,} | {chain.stack:,} |")
        if largest > 0:
            top = sorted(sizes, key=sizes.__getitem__, reverse=True)[:largest]
            notes.append(f"{title}, largest: " + ", ".join(f"{name} {sizes[name]}" for name in top))
            frames = (f"{name} {graph[name].frame}" for name in chain.names)
            notes.append(f"{title}, deepest: " + " > ".join(frames))
    print("", *notes, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cpu", default="cortex-m4", help="as for -mcpu (default: %(default)s)")
    parser.add_argument(
        "--largest", type=int, default=0, metavar="N", help="list N functions and the deepest path"
    )
    arguments = parser.parse_args()
    try:
        with tempfile.TemporaryDirectory() as work:
            report(Path(work), arguments.cpu, arguments.largest)
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing (Debian: gcc-arm-none-eabi libnewlib-arm-none-eabi)")
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error.cmd[0]} failed")


if __name__ == "__main__":
    main()
