/* A driver for the MI12864H-G-5 on SPI. It knows nothing of cogemu. */
#ifndef DISPLAY_H
#define DISPLAY_H

#include <stdint.h>

void display_init(void);
/* A bar across page 3, filled from the left. */
void display_progress(uint8_t percent);

#endif
