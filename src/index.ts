// The library: the flight controller, for a team that brings its own ports, and the models. See docs/embedding.md.

import type { Mission } from '../states/mission.js';
import type { Telecommand } from '../telemetry/dictionary.js';
import { MissionBook } from '../telemetry/mission-book.js';
import type { KnownPacket } from '../telemetry/stamper.js';
import { encodeTelecommand as encode, SOURCE } from '../telemetry/telecommand.js';
import { Controller } from './flight/controller.js';
import type { Ports } from './flight/ports.js';
import { type StatusView, viewOf } from './flight/status-view.js';
import payload from './link/payload.json' with { type: 'json' };

export { nodeClock } from '../hal/node/clock.js';
export { fileStorage } from '../hal/node/files.js';
export { serialLink } from '../hal/node/serial.js';
export { InputError } from './base/files/input-error.js';
export type { Clock } from './base/ports/clock.js';
export type { ByteLink, Connection, LinkListener } from './base/ports/link.js';
export type { Storage } from './base/ports/storage.js';
export { loadMission, parseMission } from './flight/mission-file.js';
export * from './models.js';
export type { KnownPacket as TelemetryPacket, Mission, Ports, StatusView as Status, Telecommand };

export interface ControllerOptions {
  mission: Mission;
  ports: Ports;
  /** Hears every telemetry packet, acknowledgements included. It must not throw. */
  onPacket?(packet: KnownPacket): void;
}

export interface RunningController {
  /** Takes telecommand bytes, split anywhere. */
  uplink(bytes: Uint8Array): void;
  /** The latest status packet, explained; null before the first. */
  status(): StatusView | null;
  /** Sends `OFF`, saves, and lets go of the ports. */
  stop(done?: () => void): void;
}

/** One start of the controller: it sends `OFF`, reads its record and begins the hold. */
export function startController({ mission, ports, onPacket }: ControllerOptions): RunningController {
  const controller = new Controller(mission, ports, payload);
  const book = new MissionBook();
  let status: StatusView | null = null;
  controller.packets.subscribe((packet) => {
    book.learn(packet.message);
    if (packet.message.type === 'status') status = viewOf(packet.message, book);
    onPacket?.(packet);
  });
  controller.start();
  return { uplink: controller.uplink(), status: () => status, stop: (done = () => {}) => controller.stop(done) };
}

/** A telecommand's bytes. Give each new command a new `seq`, from 0 to 16383; stages count from 1. */
export const encodeTelecommand = (
  command: Telecommand,
  to: { apid: number; seq: number; source?: number },
): Uint8Array => encode(command, { ...to, source: to.source ?? SOURCE.ground });
