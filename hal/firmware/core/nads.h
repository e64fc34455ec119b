/* The board's side of docs/protocol.md. A port calls these two, and supplies port.h and config.h. */
#ifndef NADS_H
#define NADS_H

#include <stdint.h>

/* A current too high for the sensor to measure. */
#define NADS_OFF_SCALE_MA UINT16_MAX

typedef struct {
  uint16_t bus_mv;
  uint16_t heater_ma;
  int16_t temp_deci_c;
} nads_readings;

/* From a timer interrupt, each millisecond, with readings taken since the last call. It makes every timed cut. */
void nads_tick(const nads_readings *readings);

/* From the main loop, with each byte from the host. */
void nads_receive(uint8_t byte);

#endif
