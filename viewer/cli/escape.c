#include "cli/escape.h"

#include "base/text.h"

void print_json_string(FILE *file, const char *text)
{
    (void)putc('"', file);
    while (*text) {
        const char *start = text;
        const uint32_t character = cog_utf8_take(&text);
        if (character == '"' || character == '\\')
            (void)fprintf(file, "\\%c", *start);
        else if (character < 0x20 || (character >= 0x7F && character < 0xA0))
            (void)fprintf(file, "\\u%04X", character);
        else if (character == COG_NOT_UTF8)
            (void)fputs("\\uFFFD", file);
        else
            (void)fwrite(start, 1, (size_t)(text - start), file);
    }
    (void)putc('"', file);
}

void print_xml_text(FILE *file, const char *text)
{
    while (*text) {
        const char *start = text;
        const uint32_t character = cog_utf8_take(&text);
        const bool is_illegal = (character < 0x20 && character != '\n') ||
                                (character >= 0x7F && character < 0xA0) || character == 0xFFFE ||
                                character == 0xFFFF || character == COG_NOT_UTF8;
        if (is_illegal)
            (void)putc('?', file);
        else if (character == '<' || character == '>' || character == '&' || character == '"')
            (void)fprintf(file, "&#%u;", character);
        else
            (void)fwrite(start, 1, (size_t)(text - start), file);
    }
}
