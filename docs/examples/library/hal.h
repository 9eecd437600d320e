/* The few hardware calls that the driver makes. The board implements them, and so does the test. */
#ifndef HAL_H
#define HAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { HAL_CS, HAL_A0, HAL_RES } hal_pin_t;

void hal_gpio_write(hal_pin_t pin, bool is_high);
void hal_spi_transmit(const uint8_t *bytes, size_t count);
void hal_delay_ms(uint32_t milliseconds);

#endif
