/* What main.c uses of the other files of this port. */
#ifndef NADS_DRIVERS_H
#define NADS_DRIVERS_H

#include <stdbool.h>
#include <stdint.h>

#include "nads.h"

void pins_init(void);

void serial_init(void);
bool serial_read(uint8_t *byte);

/* Begins a round of conversions, which takes under half a millisecond. */
void sensors_start(void);
nads_readings sensors_latest(void);

#endif
