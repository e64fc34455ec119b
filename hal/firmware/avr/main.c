/* Start-up, the millisecond tick and the watchdog, for an ATmega328P at 16 MHz. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

#include "drivers.h"
#include "nads.h"
#include "port.h"

#define TICK_HZ 1000
#define TICK_PRESCALER 128

static volatile bool ticked;

ISR(TIMER2_COMPA_vect) {
  const nads_readings readings = sensors_latest();
  nads_tick(&readings);
  sensors_start();
  ticked = true;
}

static void tick_init(void) {
  TCCR2A = _BV(WGM21);
  OCR2A = F_CPU / TICK_PRESCALER / TICK_HZ - 1;
  TCCR2B = _BV(CS22) | _BV(CS20);
  TIMSK2 = _BV(OCIE2A);
}

void port_lock(void) { cli(); }
void port_unlock(void) { sei(); }

/* A byte that arrives just before the sleep waits for the next tick at worst. */
void port_idle(void) { sleep_mode(); }

int main(void) {
  pins_init();
  /* After a watchdog reset it is still running, with 16 ms to go. */
  MCUSR = 0;
  wdt_enable(WDTO_250MS);
  serial_init();
  sensors_start();
  tick_init();
  set_sleep_mode(SLEEP_MODE_IDLE);
  sei();
  for (;;) {
    uint8_t byte;
    /* Fed only while both this loop and the tick run. */
    if (ticked) {
      ticked = false;
      wdt_reset();
    }
    if (serial_read(&byte)) nads_receive(byte);
    else port_idle();
  }
}
