#include "paper.h"

#include <string.h>

uint32_t paper_crc(uint32_t crc, const void *data, uint32_t len)
{
    static uint32_t table[256];
    for (uint32_t byte = table[255] == 0 ? 0 : 256; byte < 256; byte++) {
        table[byte] = byte;
        for (int bit = 0; bit < 8; bit++) {
            table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0x82F63B78U : 0);
        }
    }
    crc = ~crc;
    for (uint32_t i = 0; i < len; i++) {
        crc = crc >> 8 ^ table[(crc ^ ((const uint8_t *)data)[i]) & 0xFF];
    }
    return ~crc;
}

uint32_t paper_get(const uint8_t *bytes, uint32_t len)
{
    uint32_t value = 0;
    while (len-- > 0) {
        value = value << 8 | bytes[len];
    }
    return value;
}

void paper_set(uint8_t *bytes, uint32_t len, uint32_t value)
{
    for (uint32_t i = 0; i < len; i++, value >>= 8) {
        bytes[i] = (uint8_t)value;
    }
}

uint32_t paper_align(const struct paper *paper, uint32_t n)
{
    return (n + paper->granule - 1) / paper->granule * paper->granule;
}

void paper_seal(uint8_t *header)
{
    paper_set(header + AT_CHECK, 4, paper_crc(0, header, AT_CHECK));
}

void paper_open(struct paper *paper, uint32_t index, uint32_t sequence, uint32_t floor,
                uint32_t counter)
{
    paper->base = paper->last_at = index * paper->block_size;
    paper->sequence = sequence;
    paper->at = paper->base + paper_align(paper, PAPER_HEADER);
    paper->last_check = 0;

    uint8_t *header = memset(paper->image + paper->base, paper->blank, paper->block_size);
    memset(header, 0, PAPER_HEADER);
    header[0] = 'B';
    header[1] = 'o';
    header[AT_VERSION] = 1;
    header[AT_STORE] = paper->store;
    paper_set(header + AT_SIZE, 2, paper->block_size / 32);
    paper_set(header + AT_BLOCKS, 2, paper->blocks);
    header[AT_GRANULE] = (uint8_t)paper->granule;
    paper_set(header + AT_SEQUENCE, 4, sequence);
    paper_set(header + AT_ERASES, 4, 1);
    paper_set(header + AT_COUNTER, 4, counter);
    paper_set(header + AT_FLOOR, 4, floor);
    paper_seal(header);
}

static uint32_t header_len(const struct paper_record *record)
{
    return record->is_short ? 0 : record->key_len > 30 || record->len > 255 ? 6 : 2;
}

uint32_t paper_size(const struct paper *paper, const struct paper_record *record)
{
    const uint32_t key_len = record->is_short ? 0 : record->key_len;
    return paper_align(paper, header_len(record) + key_len + record->len) + paper->granule;
}

static uint8_t *append(uint8_t *to, const void *bytes, uint32_t len)
{
    return len > 0 ? (uint8_t *)memcpy(to, bytes, len) + len : to;
}

void paper_write(struct paper *paper, const struct paper_record *record)
{
    uint8_t header[6] = {(uint8_t)(record->kind << 5 | record->key_len), (uint8_t)record->len};
    if (header_len(record) == 6) {
        header[0] = (uint8_t)(record->kind << 5 | 31);
        header[1] = (uint8_t)record->key_len;
        paper_set(header + 2, 2, record->len);
        paper_set(header + 4, 2, (record->key_len + record->len) ^ 0x5AA5);
    }
    for (uint32_t i = 0; i < sizeof header; i++) {
        header[i] ^= paper->blank;
    }

    const uint32_t shape =
        record->kind + 256 * record->key_len + 65536 * record->len + (record->is_short ? 8 : 0);
    uint32_t check =
        paper_crc(paper_crc(0, record->key, record->key_len), record->value, record->len) ^
        (((paper->sequence * 0x9E3779B1U + shape) * 0x85EBCA6BU + paper->at) * 0xC2B2AE35U);
    check = check == 0 || check == UINT32_MAX ? 1 : check;

    uint8_t *to = append(paper->image + paper->at, header, header_len(record));
    to = append(to, record->key, record->is_short ? 0 : record->key_len);
    append(to, record->value, record->len);
    if (record->kind != MARK) {
        paper->last_at = paper->at;
        paper->last_check = check;
    }
    paper->at += paper_size(paper, record);
    paper_set(paper->image + paper->at - paper->granule, 4, check);
}

void paper_mark(struct paper *paper)
{
    uint8_t verdict[6];
    paper_set(verdict, 2, (paper->last_at - paper->base) / 4);
    paper_set(verdict + 2, 4, paper->last_check);
    paper_write(paper, &(struct paper_record){.kind = MARK, .value = verdict, .len = sizeof verdict});
}

void paper_pair(struct paper *paper)
{
    paper_mark(paper);
    paper_mark(paper);
}
