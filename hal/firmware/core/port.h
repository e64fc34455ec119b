/* What the core needs from a board. */
#ifndef NADS_PORT_H
#define NADS_PORT_H

#include <stdint.h>

#define NADS_NO_HEATER (-1)

/* Switches every heater off, and then this one on, unless it is NADS_NO_HEATER. Called with the tick held off. */
void port_power(int8_t heater);

/* One bit for each switch; 1 is released. */
uint16_t port_switches(void);

/* Queues a byte for the host. May wait for room. */
void port_send(uint8_t byte);

/* Hold the tick off, and let it in again. Never nested. Each must be a compiler barrier. */
void port_lock(void);
void port_unlock(void);

/* Returns after the next interrupt, or sooner. */
void port_idle(void);

#endif
