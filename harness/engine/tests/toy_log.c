#include "harness/engine/tests/toy_log.h"

#include <string.h>

enum { MOST_UNIT = 32 };

struct record {
    uint32_t check;
    uint16_t sequence, size;
    uint8_t bytes[TOY_BYTES + MOST_UNIT];
};

enum { HEADER = 8 };

static const struct bo_host *host;
static const struct bo_flash *flash;
static const uint8_t *mapped; /* kept from the mount, as firmware would */
static uint32_t page_size, page, end;
static uint16_t sequence;

bool toy_flaw(const char *name)
{
    const char *flaw = host->option("flaw");
    return flaw && strcmp(flaw, name) == 0;
}

static uint32_t span_of(const struct record *record)
{
    return (HEADER + record->size + flash->write_unit - 1) & ~(flash->write_unit - 1);
}

static uint32_t check_of(const struct record *record)
{
    uint64_t hash = (uint64_t)record->sequence << 16 | record->size;
    for (uint32_t i = 0; i <= record->size; i++) {
        hash = (hash + (i < record->size ? record->bytes[i] : 0) + 1) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 29;
    }
    return ((uint32_t)hash | 1) & ~UINT32_C(2);
}

static bool fetch(uint32_t address, void *bytes, uint32_t size)
{
    if (!host->option("mapped"))
        return flash->read(flash->ctx, address, bytes, size) == BO_OK;
    memcpy(bytes, mapped + address, size);
    return true;
}

static bool read_record(uint32_t in_page, uint32_t offset, struct record *record)
{
    uint32_t address = in_page * page_size + offset;
    return offset + HEADER <= page_size && fetch(address, record, HEADER) &&
           record->size <= TOY_BYTES && offset + span_of(record) <= page_size &&
           fetch(address + HEADER, record->bytes, record->size) && record->check == check_of(record);
}

static bool is_blank(uint32_t address, uint32_t size)
{
    uint8_t bytes[sizeof(struct record)];
    size = size < sizeof bytes ? size : sizeof bytes;
    if (!fetch(address, bytes, size))
        return false;
    while (size > 0 && bytes[size - 1] == flash->erased_value)
        size--;
    return size == 0;
}

bool toy_load(const struct bo_host *the_host, struct toy_contents *contents)
{
    struct record record;
    host = the_host;
    flash = host->flash;
    mapped = flash->mapped;
    end = page_size = flash->runs[0].size;
    for (uint32_t at = 0; at < 2; at++) {
        for (uint32_t offset = 0; read_record(at, offset, &record); offset += span_of(&record)) {
            if (record.sequence < sequence)
                continue;
            sequence = record.sequence;
            contents->size = record.size;
            memcpy(contents->bytes, record.bytes, record.size);
            page = at;
            end = offset + span_of(&record);
        }
    }

    bool torn = !is_blank(page * page_size + end, page_size - end);
    if (torn && !toy_flaw("reuse"))
        end = page_size;
    return torn;
}

int toy_save(const struct toy_contents *contents)
{
    struct record record = {.sequence = ++sequence, .size = (uint16_t)contents->size}, written;
    memcpy(record.bytes, contents->bytes, contents->size);
    record.check = check_of(&record);

    bool moves = end + span_of(&record) > page_size;
    uint32_t to = moves ? 1 - page : page, offset = moves ? 0 : end;
    int status = moves ? flash->erase(flash->ctx, to * page_size) : BO_OK;
    if (status == BO_OK)
        status = flash->program(flash->ctx, to * page_size + offset, &record, span_of(&record));
    if (status == BO_OK && host->option("verify") && !read_record(to, offset, &written))
        status = BO_IO;
    if (status != BO_OK) {
        end = page_size;
        return toy_flaw("swallow") ? BO_OK : status;
    }
    page = to;
    end = offset + span_of(&record);
    return BO_OK;
}
