/* A record is a colon, then in hexadecimal: a count, a 16-bit offset, a type, `count` bytes of data and
 * a checksum. Records may come in any order, and files may have been joined end to end. Nothing that
 * could hide a wrong or missing byte is let through.
 */
#include "harness/dump/hex.h"

#include "harness/scenario/quantity.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum type { DATA, END, SEGMENT, SEGMENT_ENTRY, LINEAR, LINEAR_ENTRY, TYPE_COUNT };
enum { COUNT_AT = 0, OFFSET_AT = 1, TYPE_AT = 3, DATA_AT = 4, OVERHEAD = 5 };
enum { WINDOW = 0x10000, BYTES_PER_LINE = 16 };

struct piece {
    size_t offset; /* in `data` */
    uint32_t address;
    uint32_t length;
    uint32_t line;
};

struct parser {
    struct position at;
    struct error *error;
    uint32_t base;
    bool segmented; /* offsets wrap inside their window */
    bool ended;
    struct text data;
    struct piece *pieces;
    size_t count;
    size_t capacity;
};

static int digit_value(char c)
{
    const int lower = c | 0x20;
    return c >= '0' && c <= '9' ? c - '0' : lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

static const char *skip_space(const char *at)
{
    while (*at != '\n' && space_length(at) > 0) {
        at += space_length(at);
    }
    return at;
}

static bool is_line_over(const char *at)
{
    return *at == '\0' || *at == '\n' || *at == '#' || *at == ';' || (at[0] == '/' && at[1] == '/');
}

/* Reads the digits after the colon, and verifies the count and the checksum. */
static bool read_record(struct parser *parser, const char *line, const char *digits, uint8_t *record)
{
    size_t length = 0;
    while (digit_value(digits[length]) >= 0) {
        length++;
    }
    if (!is_line_over(skip_space(digits + length))) {
        parser->at.column = (uint32_t)(digits + length - line) + 1;
        return error_at(parser->error, parser->at, "this is not a hexadecimal digit");
    }
    const size_t count = length < 2 ? 0 : (size_t)(16 * digit_value(*digits) + digit_value(digits[1]));
    if (length != 2 * (count + OVERHEAD)) {
        return error_at(parser->error, parser->at,
                        "a record of %zu data bytes takes %zu digits, but this one has %zu", count,
                        2 * (count + OVERHEAD), length);
    }
    uint8_t sum = 0;
    for (size_t i = 0; i < count + OVERHEAD; i++) {
        record[i] = (uint8_t)(16 * digit_value(digits[2 * i]) + digit_value(digits[2 * i + 1]));
        sum += record[i];
    }
    const uint8_t checksum = record[DATA_AT + count];
    return sum == 0 ||
           error_at(parser->error, parser->at, "the checksum is %02X, but the record's bytes give %02X",
                    checksum, (uint8_t)(checksum - sum));
}

static void add_piece(struct parser *parser, uint32_t address, const uint8_t *bytes, uint32_t length)
{
    if (length > 0) {
        parser->pieces =
            xgrow(parser->pieces, &parser->capacity, parser->count + 1, sizeof *parser->pieces);
        parser->pieces[parser->count++] =
            (struct piece){parser->data.length, address, length, parser->at.line};
        text_add_bytes(&parser->data, bytes, length);
    }
}

static uint32_t word_at(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 8 | bytes[1];
}

static bool obey(struct parser *parser, const uint8_t *record)
{
    static const uint8_t counts[TYPE_COUNT] = {
        [SEGMENT] = 2, [SEGMENT_ENTRY] = 4, [LINEAR] = 2, [LINEAR_ENTRY] = 4};
    const uint8_t type = record[TYPE_AT];
    const uint32_t count = record[COUNT_AT];
    const uint32_t offset = word_at(record + OFFSET_AT);
    if (type >= TYPE_COUNT) {
        return error_at(parser->error, parser->at, "Intel HEX has no record of type %02X", type);
    }
    if (type != DATA && count != counts[type]) {
        return error_at(parser->error, parser->at,
                        "a record of type %02X has %u data bytes, not %" PRIu32, type, counts[type],
                        count);
    }
    parser->ended = type == END;
    if (type == DATA) {
        if ((uint64_t)parser->base + offset + count > UINT64_C(1) << 32) {
            return error_at(parser->error, parser->at, "the record runs past the last address");
        }
        const uint32_t fit = parser->segmented && offset + count > WINDOW ? WINDOW - offset : count;
        add_piece(parser, parser->base + offset, record + DATA_AT, fit);
        add_piece(parser, parser->base, record + DATA_AT + fit, count - fit);
    } else if (type == END || type == SEGMENT || type == LINEAR) {
        parser->segmented = type == SEGMENT;
        parser->base = type == END ? 0 : word_at(record + DATA_AT) << (type == SEGMENT ? 4 : 16);
    }
    return true;
}

static bool read_lines(struct parser *parser, const char *line)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF"; /* where files were joined */
    while (*line) {
        uint8_t record[UINT8_MAX + OVERHEAD] = {0};
        const char *start = skip_space(line + (strncmp(line, byte_order_mark, 3) == 0 ? 3 : 0));
        parser->at.line++;
        if (*start == ':') {
            if (!read_record(parser, line, start + 1, record) || !obey(parser, record)) {
                return false;
            }
        } else if (!is_line_over(start)) {
            return error_at(parser->error, parser->at, "a line of Intel HEX starts with ':'");
        }
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
    parser->at.line += parser->at.line == 0;
    return parser->ended || parser->count == 0 ||
           error_at(parser->error, parser->at,
                    "the file is cut short: its last record must be :00000001FF");
}

static int by_address(const void *left, const void *right)
{
    const struct piece *a = left;
    const struct piece *b = right;
    return a->address != b->address ? (a->address > b->address) - (a->address < b->address)
                                    : (a->line > b->line) - (a->line < b->line);
}

/* Puts the pieces in order. They may overlap where they agree. */
static bool join_pieces(struct parser *parser, struct dump *dump)
{
    size_t capacity = 0;
    int64_t end = -1;
    uint32_t end_line = 0; /* of the piece that reaches `end` */
    if (!parser->pieces) {
        return error_at(parser->error, parser->at, "the file has no data record");
    }
    qsort(parser->pieces, parser->count, sizeof *parser->pieces, by_address);
    for (size_t i = 0; i < parser->count; i++) {
        const struct piece *piece = &parser->pieces[i];
        const char *bytes = parser->data.data + piece->offset;
        if (piece->address > end) {
            dump->runs = xgrow(dump->runs, &capacity, dump->run_count + 1, sizeof *dump->runs);
            dump->runs[dump->run_count++] = (struct dump_run){piece->address, 0, dump->bytes.length};
            end = piece->address;
        }
        const size_t behind = (size_t)(end - piece->address);
        const size_t shared = behind < piece->length ? behind : piece->length;
        if (shared > 0 && memcmp(dump->bytes.data + dump->bytes.length - behind, bytes, shared) != 0) {
            parser->at.line = piece->line;
            return error_at(parser->error, parser->at,
                            "this record and line %" PRIu32 " give different bytes near 0x%" PRIX32,
                            end_line, piece->address);
        }
        if (shared < piece->length) {
            text_add_bytes(&dump->bytes, bytes + shared, piece->length - shared);
            end = (int64_t)piece->address + piece->length;
            end_line = piece->line;
            dump->runs[dump->run_count - 1].length += (int64_t)(piece->length - shared);
        }
    }
    return true;
}

bool hex_parse(struct dump *dump, const char *lines, struct error *error)
{
    struct parser parser = {.at = {.file = dump->path, .column = 1}, .error = error};
    const bool ok = read_lines(&parser, lines) && join_pieces(&parser, dump);
    text_free(&parser.data);
    free(parser.pieces);
    return ok;
}

/* ---- Writing ---- */

static void write_record(struct text *out, enum type type, uint32_t offset, const uint8_t *data,
                         uint32_t count)
{
    uint8_t record[BYTES_PER_LINE + OVERHEAD] = {(uint8_t)count, (uint8_t)(offset >> 8),
                                                 (uint8_t)offset, (uint8_t)type};
    uint8_t sum = 0;
    memcpy(record + DATA_AT, data, count);
    text_add_char(out, ':');
    for (uint32_t i = 0; i < count + OVERHEAD; i++) {
        const uint8_t byte = i < DATA_AT + count ? record[i] : (uint8_t)-sum;
        text_add_char(out, "0123456789ABCDEF"[byte >> 4]);
        text_add_char(out, "0123456789ABCDEF"[byte & 15]);
        sum += byte;
    }
    text_add_char(out, '\n');
}

static bool is_left_out(const struct hex_image *image, uint32_t at)
{
    if (image->blank_unit == 0) {
        return false;
    }
    const uint8_t *unit = image->bytes + at - at % image->blank_unit;
    return unit[0] == image->blank && memcmp(unit, unit + 1, image->blank_unit - 1) == 0;
}

void hex_write(struct text *out, const struct hex_image *image)
{
    uint32_t window = UINT32_MAX;
    for (uint32_t at = 0; at < image->size;) {
        const uint32_t address = image->address + at;
        uint32_t count = 0;
        while (count < BYTES_PER_LINE - address % BYTES_PER_LINE && at + count < image->size &&
               !is_left_out(image, at + count)) {
            count++;
        }
        if (count > 0 && address / WINDOW != window) {
            window = address / WINDOW;
            write_record(out, LINEAR, 0, (const uint8_t[]){(uint8_t)(window >> 8), (uint8_t)window}, 2);
        }
        if (count > 0) {
            write_record(out, DATA, address % WINDOW, image->bytes + at, count);
        }
        at += count > 0 ? count : 1;
    }
    write_record(out, END, 0, image->bytes, 0);
}
