/* Checks each request's arguments, acts on it, and words the reply. */
#include <string.h>

#include "config.h"
#include "frame.h"
#include "heaters.h"
#include "nads.h"
#include "port.h"

#define PROTOCOL_VERSION 1
#define OPEN_CIRCUIT (-1)

#define LOCKED(statement) \
  do {                    \
    port_lock();          \
    statement;            \
    port_unlock();        \
  } while (0)

static bool has_ch(const frame_request *request) { return request->ch >= 0 && request->ch < NADS_HEATERS; }
static bool has_id(const frame_request *request) { return request->id >= 1 && request->id <= (int32_t)UINT16_MAX; }
static bool has_ms(const frame_request *request) { return request->ms >= 1 && request->ms <= NADS_MAX_MS; }

static void begin_reply(const frame_request *request, verdict result) {
  frame_begin(request, result == ACCEPTED ? "OK" : "ERR");
  if (result != ACCEPTED) frame_unsigned("code", result);
}

static void hello(const frame_request *request) {
  begin_reply(request, ACCEPTED);
  frame_unsigned("proto", PROTOCOL_VERSION);
  frame_unsigned("heaters", NADS_HEATERS);
  frame_unsigned("switches", NADS_SWITCHES);
  frame_unsigned("max_ms", NADS_MAX_MS);
}

static void status(const frame_request *request) {
  heaters_status now;
  LOCKED(now = heaters_now());
  const uint16_t switches = port_switches();
  begin_reply(request, ACCEPTED);
  frame_unsigned("up", now.up_ms);
  frame_signed("on", now.on);
  frame_unsigned("id", now.burn_id);
  frame_unsigned("ms", now.burn_ms);
  frame_unsigned("end", now.end);
  frame_unsigned("sw", switches);
  frame_unsigned("mv", now.readings.bus_mv);
  frame_unsigned("ma", now.readings.heater_ma);
  frame_signed("dc", now.readings.temp_deci_c);
}

static int32_t milliohms(const nads_readings *readings) {
  if (readings->heater_ma < NADS_OPEN_BELOW_MA) return OPEN_CIRCUIT;
  /* Dividing by the top of the scale would make a dead short look like a sound heater. */
  if (readings->heater_ma == NADS_OFF_SCALE_MA) return 0;
  return (int32_t)readings->bus_mv * 1000 / readings->heater_ma;
}

static void probe(const frame_request *request) {
  verdict result = ERR_BAD_ARGUMENT;
  const nads_readings *readings = NULL;
  if (has_ch(request)) LOCKED(result = heaters_probe((int8_t)request->ch));
  while (result == ACCEPTED && !readings) {
    port_idle();
    LOCKED(readings = heaters_probed());
  }
  begin_reply(request, result);
  if (readings) frame_signed("mohm", milliohms(readings));
}

static void arm(const frame_request *request) {
  verdict result = ERR_BAD_ARGUMENT;
  if (has_ch(request) && has_id(request)) LOCKED(result = heaters_arm((int8_t)request->ch, (uint16_t)request->id));
  begin_reply(request, result);
}

static void burn(const frame_request *request) {
  verdict result = ERR_BAD_ARGUMENT;
  if (has_ch(request) && has_id(request) && has_ms(request)) {
    LOCKED(result = heaters_burn((int8_t)request->ch, (uint16_t)request->id, (uint16_t)request->ms));
  }
  begin_reply(request, result);
}

static void off(const frame_request *request) {
  LOCKED(heaters_off());
  begin_reply(request, ACCEPTED);
}

void nads_receive(uint8_t byte) {
  frame_request request;
  if (!frame_take(byte, &request)) return;
  LOCKED(heaters_heard_host());
  if (strcmp(request.verb, "OFF") == 0) off(&request);
  else if (strcmp(request.verb, "STATUS") == 0) status(&request);
  else if (strcmp(request.verb, "HELLO") == 0) hello(&request);
  else if (strcmp(request.verb, "PROBE") == 0) probe(&request);
  else if (strcmp(request.verb, "ARM") == 0) arm(&request);
  else if (strcmp(request.verb, "BURN") == 0) burn(&request);
  else begin_reply(&request, ERR_UNKNOWN_VERB);
  frame_end();
}
