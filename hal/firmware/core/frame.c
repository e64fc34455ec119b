#include "frame.h"

#include <string.h>

#include "port.h"

#define LINE_MAX_BYTES 128
/* The mark, two digits and a space; the star and four digits. */
#define HEAD_BYTES 4
#define CRC_BYTES 5
#define CRC_START 0xFFFFu
#define CRC_POLYNOMIAL 0x1021u
/* Above every argument's range, and far from overflow. */
#define VALUE_CAP 100000000L

static char line[LINE_MAX_BYTES];
/* Stops at LINE_MAX_BYTES, which leaves no room for the LF. */
static uint8_t line_bytes;
static uint16_t reply_crc;

static uint16_t crc_add(uint16_t crc, char byte) {
  crc ^= (uint16_t)((uint16_t)(uint8_t)byte << 8);
  for (uint8_t bit = 0; bit < 8; bit++) crc = (uint16_t)(crc & 0x8000u ? (crc * 2u) ^ CRC_POLYNOMIAL : crc * 2u);
  return crc;
}

static char crc_digit(uint16_t crc, uint8_t place) { return "0123456789ABCDEF"[(crc >> (12 - 4 * place)) & 15]; }

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool is_hex(char c) { return is_digit(c) || (c >= 'A' && c <= 'F') || (c >= 'a' && c <= 'f'); }

static int32_t value_of(const char *text) {
  int32_t value = 0;
  if (*text == '\0') return FRAME_NO_VALUE;
  for (; *text; text++) {
    if (!is_digit(*text)) return FRAME_NO_VALUE;
    /* A huge number must not wrap round into a valid one. */
    if (value < VALUE_CAP) value = value * 10 + (*text - '0');
  }
  return value;
}

static bool read_body(char *body, frame_request *request) {
  request->verb = strtok(body, " ");
  request->ch = request->id = request->ms = FRAME_NO_VALUE;
  if (!request->verb) return false;
  for (const char *word; (word = strtok(NULL, " ")) != NULL;) {
    if (strncmp(word, "ch=", 3) == 0) request->ch = value_of(word + 3);
    if (strncmp(word, "id=", 3) == 0) request->id = value_of(word + 3);
    if (strncmp(word, "ms=", 3) == 0) request->ms = value_of(word + 3);
  }
  return true;
}

static bool read_line(uint8_t length, frame_request *request) {
  if (length > 0 && line[length - 1] == '\r') length--;
  if (length < HEAD_BYTES + CRC_BYTES) return false;
  char *const star = line + length - CRC_BYTES;
  char *mark = star;
  while (mark > line && *mark != '>' && *mark != '<') mark--;
  if (*star != '*' || *mark != '>' || star - mark < HEAD_BYTES) return false;
  if (!is_hex(mark[1]) || !is_hex(mark[2]) || mark[3] != ' ') return false;

  uint16_t crc = CRC_START;
  for (const char *at = mark; at < star; at++) {
    if (*at < ' ' || *at > '~') return false;
    crc = crc_add(crc, *at);
  }
  for (uint8_t place = 0; place < 4; place++) {
    if (star[1 + place] != crc_digit(crc, place)) return false;
  }
  memcpy(request->seq, mark + 1, sizeof request->seq);
  *star = '\0';
  return read_body(mark + HEAD_BYTES, request);
}

bool frame_take(uint8_t byte, frame_request *request) {
  if (byte != '\n') {
    if (line_bytes < LINE_MAX_BYTES) line[line_bytes++] = (char)byte;
    return false;
  }
  const uint8_t length = line_bytes;
  line_bytes = 0;
  return length < LINE_MAX_BYTES && read_line(length, request);
}

static void put(char c) {
  reply_crc = crc_add(reply_crc, c);
  port_send((uint8_t)c);
}

static void put_text(const char *text) {
  while (*text) put(*text++);
}

static void put_value(const char *key, bool negative, uint32_t size) {
  char digits[10];
  uint8_t count = 0;
  put(' ');
  put_text(key);
  put_text(negative ? "=-" : "=");
  do {
    digits[count++] = (char)('0' + size % 10);
    size /= 10;
  } while (size > 0);
  while (count > 0) put(digits[--count]);
}

void frame_begin(const frame_request *request, const char *verb) {
  reply_crc = CRC_START;
  put('<');
  put(request->seq[0]);
  put(request->seq[1]);
  put(' ');
  put_text(verb);
}

void frame_unsigned(const char *key, uint32_t value) { put_value(key, false, value); }

void frame_signed(const char *key, int32_t value) {
  put_value(key, value < 0, value < 0 ? 0u - (uint32_t)value : (uint32_t)value);
}

void frame_end(void) {
  port_send('*');
  for (uint8_t place = 0; place < 4; place++) port_send((uint8_t)crc_digit(reply_crc, place));
  port_send('\n');
}
