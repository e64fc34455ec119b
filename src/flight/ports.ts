import type { Clock } from '../base/ports/clock.js';
import type { ByteLink } from '../base/ports/link.js';
import type { Storage } from '../base/ports/storage.js';

/** All that the controller knows of the outside. Flight and the simulator differ in nothing else. */
export interface Ports {
  clock: Clock;
  link: ByteLink;
  storage: Storage;
}
