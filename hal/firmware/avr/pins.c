/* Heaters 0 to 7 are D2 to D9. Switches 0 to 7 are D10 to D12 and A0 to A4. D13 is left alone: bootloaders blink it. */
#include <avr/io.h>

#include "drivers.h"
#include "port.h"

#define HEATERS_D 0xFCu
#define HEATERS_B 0x03u
#define SWITCHES_B 0x1Cu
#define SWITCHES_C 0x1Fu

void pins_init(void) {
  /* Low before they become outputs. Until then the pull-downs hold the gates. */
  port_power(NADS_NO_HEATER);
  DDRD = HEATERS_D;
  DDRB = HEATERS_B;
  PORTB = SWITCHES_B;
  PORTC = SWITCHES_C;
}

void port_power(int8_t heater) {
  PORTD &= (uint8_t)~HEATERS_D;
  PORTB &= (uint8_t)~HEATERS_B;
  if (heater == NADS_NO_HEATER) return;
  const uint8_t bit = (uint8_t)(1u << heater);
  PORTD |= (uint8_t)(bit << 2);
  PORTB |= (uint8_t)(bit >> 6);
}

/* A switch closes to ground on release, so a broken wire reads stowed, and never claims a release. */
uint16_t port_switches(void) { return (uint16_t)((~PINB & SWITCHES_B) >> 2 | (~PINC & SWITCHES_C) << 3); }
