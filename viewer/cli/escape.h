/* Text made safe for the formats that we print. */
#ifndef VIEWER_CLI_ESCAPE_H
#define VIEWER_CLI_ESCAPE_H

#include <stdio.h>

/* With its quotes. Bytes that are not UTF-8 become U+FFFD. */
void print_json_string(FILE *file, const char *text);

/* For an element or a quoted attribute. What XML cannot hold becomes a question mark. */
void print_xml_text(FILE *file, const char *text);

#endif
