/* 115200 8N1, through a queue each way. */
#include <avr/interrupt.h>
#include <avr/io.h>

#include "drivers.h"
#include "port.h"

#define BAUD 115200UL

/* 256 bytes, so the indices wrap by themselves, and each is read and written in one instruction. */
typedef struct {
  uint8_t bytes[256];
  uint8_t head, tail;
} queue;

static volatile queue received, unsent;
static volatile bool sending;

static bool is_full(const volatile queue *q) { return (uint8_t)(q->head + 1) == q->tail; }

static void push(volatile queue *q, uint8_t byte) {
  q->bytes[q->head] = byte;
  q->head++;
}

static bool pop(volatile queue *q, uint8_t *byte) {
  if (q->tail == q->head) return false;
  *byte = q->bytes[q->tail];
  q->tail++;
  return true;
}

static void send_next(void) {
  uint8_t byte;
  const bool more = pop(&unsent, &byte);
  if (more) UDR0 = byte;
  sending = more;
}

ISR(USART_RX_vect) {
  const uint8_t byte = UDR0;
  /* A dropped byte fails its line's CRC, and the host asks again. */
  if (!is_full(&received)) push(&received, byte);
}

ISR(USART_TX_vect) { send_next(); }

void serial_init(void) {
  UCSR0A = _BV(U2X0);
  UBRR0 = (F_CPU + 4 * BAUD) / (8 * BAUD) - 1;
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0) | _BV(TXCIE0);
}

bool serial_read(uint8_t *byte) { return pop(&received, byte); }

void port_send(uint8_t byte) {
  while (is_full(&unsent)) port_idle();
  push(&unsent, byte);
  port_lock();
  if (!sending) send_next();
  port_unlock();
}
