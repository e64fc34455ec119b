/* Lines to requests, and replies to lines. */
#ifndef NADS_FRAME_H
#define NADS_FRAME_H

#include <stdbool.h>
#include <stdint.h>

/* An argument that is missing, negative or no integer. No request takes a negative one. */
#define FRAME_NO_VALUE (-1)

typedef struct {
  char seq[2];
  /* Lasts until the next byte is taken. */
  const char *verb;
  int32_t ch, id, ms;
} frame_request;

/* True if this byte ends an intact request, which is then in `request`. */
bool frame_take(uint8_t byte, frame_request *request);

/* A reply is frame_begin, any number of values, and frame_end. */
void frame_begin(const frame_request *request, const char *verb);
void frame_unsigned(const char *key, uint32_t value);
void frame_signed(const char *key, int32_t value);
void frame_end(void);

#endif
