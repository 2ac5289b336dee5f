/* The `flash` section. A chip profile, built in or a user's file, has the same keys, and supplies each
 * one that the scenario leaves out.
 */
#include "harness/base/file.h"
#include "harness/base/hash.h"
#include "harness/base/names.h"
#include "harness/scenario/encoding.h"
#include "harness/scenario/sections.h"
#include "simflash/chips.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define CHIP_KEYS                                                                                      \
    "name", "summary", "source", "pages", "page_size", "layout", "write_unit", "burst",                \
        "erased_value", "max_writes", "zero_overwrite", "ecc", "reprogram_firms", "endurance",         \
        "program_time", "erase_time", "read_time", "current", "read_current", "voltage", "second_hand"

static const char *const chip_keys[] = {CHIP_KEYS, NULL};
static const char *const flash_keys[] = {"chip",     CHIP_KEYS, "image", "image_at",
                                         "wear_out", "bit_rot", NULL};

struct layers {
    struct field own;
    const struct node *chip; /* or NULL */
};

struct layout {
    struct bo_page_run runs[MAX_LAYOUT_RUNS];
    struct figure erase_times[MAX_LAYOUT_RUNS];
    struct position positions[MAX_LAYOUT_RUNS];
    uint32_t count;
};

static bool overridden(const struct layers *layers, const char *name)
{
    return node_get(layers->own.node, name) != NULL;
}

static struct field setting(const struct layers *layers, const char *name)
{
    return field_of(overridden(layers, name) ? layers->own.node : layers->chip, name);
}

static const struct node *parse_chip_file(struct reader *reader, const char *path)
{
    struct text text = {0};
    const struct node *chip = NULL;
    if (decode_file(path, MAX_YAML_BYTES, &text, reader->error)) {
        chip = node_parse(reader->arena, path, text.data, reader->error);
    }
    text_free(&text);
    return chip;
}

static const struct sim_chip *choose_profile(struct reader *reader, struct field field)
{
    const char **names = xcalloc(sim_chip_count + 1, sizeof *names);
    for (size_t i = 0; i < sim_chip_count; i++) {
        names[i] = sim_chips[i].name;
    }
    int index = read_choice(reader, field, "chip", names);
    free(names);
    return index < 0 ? NULL : &sim_chips[index];
}

/* A word with a dot or a slash in it names a file. */
static const struct node *read_chip(struct reader *reader, struct field field)
{
    const char *word = read_text(reader, field);
    const struct sim_chip *profile = NULL;
    const char *origin = NULL;
    if (word && strpbrk(word, "./\\")) {
        origin = read_path(reader, field);
        read_readable(reader, field, origin);
    } else if (word) {
        profile = choose_profile(reader, field);
        origin = profile ? profile->name : NULL;
    }
    if (!origin || reader->failed) {
        return NULL;
    }
    const void **chip = memo_slot(&reader->chips, origin);
    if (!*chip) {
        *chip = profile ? node_parse(reader->arena, origin, profile->yaml, reader->error)
                        : parse_chip_file(reader, origin);
        reader->failed = !*chip;
    }
    return read_mapping(reader, (struct field){"a chip file", *chip}, chip_keys) ? *chip : NULL;
}

static struct figure read_figure(struct reader *reader, struct field field, enum unit unit)
{
    static const char *const keys[] = {"typical", "max", NULL};
    if (read_word(reader, field, "unknown")) {
        return (struct figure){0, 0};
    }
    if (!node_is(field.node, NODE_MAPPING)) {
        return (struct figure){.typical = read_positive(reader, field, unit)};
    }
    read_mapping(reader, field, keys);
    struct figure figure = {read_positive(reader, field_of(field.node, "typical"), unit),
                            read_positive(reader, field_of(field.node, "max"), unit)};
    if (figure.max > 0 && figure.typical > figure.max) {
        reader_fail(reader, field.node->position, "%s: the typical figure is above the maximum",
                    field.name);
    }
    return figure;
}

static uint32_t read_size(struct reader *reader, struct field field, uint32_t fallback)
{
    return (uint32_t)read_whole(reader, field, UNIT_BYTES, 1, MAX_REGION_BYTES, fallback);
}

static void read_layout(struct reader *reader, struct field list, struct layout *layout)
{
    static const char *const keys[] = {"pages", "page_size", "erase_time", NULL};
    if (!read_kind(reader, list, NODE_LIST)) {
        return;
    }
    if (!list.node->length || list.node->length > MAX_LAYOUT_RUNS) {
        reader_fail(reader, list.node->position, "a layout has from 1 to %d runs of pages",
                    MAX_LAYOUT_RUNS);
    }
    for (uint32_t i = 0; i < list.node->length; i++) {
        struct field run = {"a run of pages", list.node->items[i]};
        if (!read_mapping(reader, run, keys)) {
            return;
        }
        layout->runs[i].count = read_count(reader, field_of(run.node, "pages"), 1, MAX_PAGES, 1);
        layout->runs[i].size = read_size(reader, field_needed(reader, run, "page_size"), 1);
        layout->erase_times[i] = read_figure(reader, field_of(run.node, "erase_time"), UNIT_SECONDS);
        layout->positions[i] = run.node->position;
        layout->count++;
    }
}

/* Where one page size overrides a chip's layout, it keeps the chip's time for pages of that size. */
static void make_uniform(struct reader *reader, struct field page_size, struct layout *layout)
{
    uint32_t size = read_size(reader, page_size, 1);
    struct figure time = {0, 0};
    for (uint32_t i = 0; i < layout->count; i++) {
        time = layout->runs[i].size == size ? layout->erase_times[i] : time;
    }
    layout->runs[0] = (struct bo_page_run){0, size};
    layout->erase_times[0] = time;
    layout->positions[0] = page_size.node->position;
    layout->count = 1;
}

/* Keeps the first `pages` pages. The last run grows if it must. */
static void take_pages(struct layout *layout, uint32_t pages)
{
    uint32_t run = 0;
    for (; run + 1 < layout->count && pages > layout->runs[run].count; run++) {
        pages -= layout->runs[run].count;
    }
    layout->runs[run].count = pages;
    layout->count = run + 1;
}

static void refuse_both_layouts(struct reader *reader, const struct node *mapping)
{
    if (node_get(mapping, "page_size") && node_get(mapping, "layout")) {
        reader_fail(reader, node_get(mapping, "layout")->position,
                    "give 'page_size' or 'layout', not both");
    }
}

static void read_pages(struct reader *reader, const struct layers *layers, struct layout *layout)
{
    refuse_both_layouts(reader, layers->own.node);
    refuse_both_layouts(reader, layers->chip);
    read_layout(reader, setting(layers, "layout"), layout);
    bool own_layout = overridden(layers, "layout");
    struct field page_size = setting(layers, "page_size");
    if (page_size.node && !own_layout) {
        make_uniform(reader, page_size, layout);
    }
    struct field pages = own_layout ? field_of(layers->own.node, "pages") : setting(layers, "pages");
    if (!layout->count) {
        reader_fail(reader, layers->own.node->position, "flash needs 'chip', 'page_size' or 'layout'");
    } else if (pages.node) {
        take_pages(layout, read_count(reader, pages, 1, MAX_PAGES, 1));
    } else if (!layout->runs[0].count) {
        field_needed(reader, layers->own, "pages");
    }

    struct figure time = read_figure(reader, setting(layers, "erase_time"), UNIT_SECONDS);
    for (uint32_t i = 0; i < layout->count; i++) {
        struct figure *own = &layout->erase_times[i];
        if ((own->typical == 0 && own->max == 0) || (overridden(layers, "erase_time") && !own_layout)) {
            *own = time;
        }
    }
}

static uint32_t read_power_of_two(struct reader *reader, struct field field, uint32_t fallback)
{
    uint32_t size = read_size(reader, field, fallback);
    return reader_accept(reader, field, size & (size - 1) ? "is not a power of two" : NULL) ? size : 1;
}

/* A burst that comes from the chip gives way to the scenario's write unit. */
static void read_units(struct reader *reader, const struct layers *layers, struct scenario_flash *flash)
{
    struct field burst = setting(layers, "burst");
    flash->write_unit = read_power_of_two(reader, setting(layers, "write_unit"), 1);
    flash->burst = read_size(reader, burst, flash->write_unit);
    if (flash->burst % flash->write_unit && overridden(layers, "write_unit") &&
        !overridden(layers, "burst")) {
        flash->burst = flash->write_unit;
    }
    reader_accept(reader, burst,
                  flash->burst % flash->write_unit ? "is not a multiple of write_unit" : NULL);
}

static void keep_layout(struct reader *reader, const struct layout *layout,
                        struct scenario_flash *flash)
{
    uint64_t size = 0;
    for (uint32_t i = 0; i < layout->count; i++) {
        struct bo_page_run run = layout->runs[i];
        if (run.size % flash->write_unit) {
            reader_fail(reader, layout->positions[i].line ? layout->positions[i] : flash->position,
                        "page_size %" PRIu32 " is not a multiple of write_unit %" PRIu32, run.size,
                        flash->write_unit);
        }
        size += (uint64_t)run.count * run.size;
        flash->pages += run.count;
        flash->largest_page = run.size > flash->largest_page ? run.size : flash->largest_page;
    }
    if (size > MAX_REGION_BYTES || flash->pages > MAX_PAGES) {
        reader_fail(reader, flash->position,
                    "the flash, of %" PRIu64 " bytes in %" PRIu32
                    " pages, is past the limit of %d MiB or %d pages",
                    size, flash->pages, MAX_REGION_BYTES >> 20, MAX_PAGES);
    }
    flash->size = (uint32_t)size;
    flash->run_count = layout->count;
    flash->runs = memcpy(arena_alloc(reader->arena, layout->count, sizeof *layout->runs), layout->runs,
                         layout->count * sizeof *layout->runs);
    flash->erase_times = memcpy(arena_alloc(reader->arena, layout->count, sizeof(struct figure)),
                                layout->erase_times, layout->count * sizeof(struct figure));
}

static void read_rules(struct reader *reader, const struct layers *layers, struct scenario_flash *flash)
{
    struct field erased = setting(layers, "erased_value");
    struct field max_writes = setting(layers, "max_writes");
    struct field endurance = setting(layers, "endurance");
    uint32_t value = read_count(reader, erased, 0, UINT32_MAX, UINT8_MAX);
    reader_accept(reader, erased, value && value != UINT8_MAX ? "is neither 0xFF nor 0x00" : NULL);
    flash->erased_value = (uint8_t)value;
    if (!field_says(max_writes, "none") && !read_word(reader, max_writes, "unlimited")) {
        flash->max_writes = (uint8_t)read_count(reader, max_writes, 0, UINT8_MAX, 0);
    }
    if (!read_word(reader, endurance, "unknown")) {
        flash->endurance = read_count(reader, endurance, 1, UINT32_MAX, 0);
    }
    flash->zero_overwrite = read_switch(reader, setting(layers, "zero_overwrite"), false);
    flash->ecc = read_switch(reader, setting(layers, "ecc"), false);
    flash->reprogram_firms = read_switch(reader, setting(layers, "reprogram_firms"), true);
}

static void read_figures(struct reader *reader, const struct layers *layers,
                         struct scenario_flash *flash)
{
    flash->program_time = read_figure(reader, setting(layers, "program_time"), UNIT_SECONDS);
    flash->read_time = read_figure(reader, setting(layers, "read_time"), UNIT_SECONDS);
    flash->current = read_figure(reader, setting(layers, "current"), UNIT_AMPERES);
    flash->read_current = read_figure(reader, setting(layers, "read_current"), UNIT_AMPERES);
    flash->voltage = read_figure(reader, setting(layers, "voltage"), UNIT_VOLTS);
    flash->second_hand =
        read_choices(reader, setting(layers, "second_hand"), "figure", chip_fact_names);
    for (unsigned fact = 0; fact < FACT_COUNT && !overridden(layers, "second_hand"); fact++) {
        flash->second_hand &= ~((unsigned)overridden(layers, chip_fact_names[fact]) << fact);
    }
}

static void read_ageing(struct reader *reader, const struct node *own, struct scenario_flash *flash)
{
    struct field wear_out = field_of(own, "wear_out");
    struct field bit_rot = field_of(own, "bit_rot");
    flash->wear_out = read_switch(reader, wear_out, false);
    if (flash->wear_out && !flash->endurance) {
        reader_fail(reader, wear_out.node->position, "wear_out needs the chip's 'endurance'");
    }
    bool on = false;
    if (node_is(bit_rot.node, NODE_SCALAR) && !parse_switch(bit_rot.node->text, &on)) {
        reader_accept(reader, bit_rot, on ? "is not a number; say how many bits flip" : NULL);
    } else {
        flash->bit_rot = read_count(reader, bit_rot, 0, MAX_CALLS, 0);
    }
}

static uint64_t read_image(struct reader *reader, struct field field, struct scenario_flash *flash)
{
    flash->image = read_path(reader, field);
    if (!read_readable(reader, field, flash->image)) {
        return 0;
    }
    flash->image_position = field.node->position;
    const void **slot = memo_slot(&reader->images, flash->image);
    if (!*slot) {
        struct text bytes = {0};
        uint64_t *hash = arena_alloc(reader->arena, 1, sizeof *hash);
        reader->failed = !file_read(flash->image, MAX_IMAGE_BYTES, &bytes, reader->error);
        *hash = hash_bytes(HASH_START, bytes.data, bytes.length);
        *slot = hash;
        text_free(&bytes);
    }
    return *(const uint64_t *)*slot;
}

uint64_t read_flash(struct reader *reader, struct field section, struct scenario_flash *flash)
{
    if (!read_mapping(reader, section, flash_keys)) {
        return 0;
    }
    struct field chip = field_of(section.node, "chip");
    const struct layers layers = {section, read_chip(reader, chip)};
    flash->position = section.node->position;
    flash->chip = read_name(reader, setting(&layers, "name"));
    if (!flash->chip && layers.chip) {
        flash->chip = path_stem(reader->arena, chip.node->text);
    }
    flash->summary = read_text(reader, setting(&layers, "summary"));
    flash->source = read_text(reader, setting(&layers, "source"));

    struct layout layout = {.count = 0};
    read_pages(reader, &layers, &layout);
    read_units(reader, &layers, flash);
    keep_layout(reader, &layout, flash);
    read_rules(reader, &layers, flash);
    read_figures(reader, &layers, flash);
    read_ageing(reader, section.node, flash);
    const struct field image_at = field_of(section.node, "image_at");
    flash->has_image_at = image_at.node != NULL;
    flash->image_at = read_count(reader, image_at, 0, UINT32_MAX, 0);
    const uint64_t hash = read_image(reader, field_of(section.node, "image"), flash);
    if (image_at.node && !flash->image) {
        reader_fail(reader, image_at.node->position, "'image_at' needs an 'image'");
    }
    return hash;
}
