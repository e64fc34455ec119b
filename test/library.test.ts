import { expect, test } from 'vitest';
import * as nads from '../src/index.js';
import { barePorts } from './support/ports.js';

test('these are the exports, which later releases must keep', () => {
  expect(Object.keys(nads).sort()).toEqual([
    'InputError',
    'antennaAt',
    'compareStates',
    'delayDopplerMap',
    'designHelix',
    'encodeTelecommand',
    'fileStorage',
    'flyOrbit',
    'fresnel',
    'gnssrBudget',
    'linkCase',
    'loadMission',
    'nodeClock',
    'parseElements',
    'parseMission',
    'permittivityOf',
    'radiometerBudget',
    'serialLink',
    'specularPoint',
    'startController',
  ]);
});

test('a team runs the controller on its own ports, commands it from a packet callback, and stops it', () => {
  const { clock, world, ports } = barePorts();
  const send = (type, seq) => controller.uplink(nads.encodeTelecommand({ type }, { apid: 100, seq }));
  const types = [];
  const controller = nads.startController({
    mission: nads.parseMission('gates: { spinMaxDegS: null }'),
    ports,
    onPacket({ message }) {
      types.push(message.type);
      if (message.type === 'started') send('arm', 1);
      if (message.type === 'accepted' && message.command === 'arm') send('deploy', 2);
    },
  });
  expect(controller.status()).toBeNull();
  clock.runFor(3_000_000);
  expect([controller.status().outcome, world.mechanism.stagesOut]).toEqual(['deployed', [true, true, true, true]]);

  controller.stop(() => types.push('done'));
  clock.runFor(1000);
  expect(types.slice(-2)).toEqual(['stopped', 'done']);
  // No timer is left that would keep the team's process alive.
  let steps = 0;
  clock.runUntil(1e10, () => ++steps > 0);
  expect(steps).toBe(0);
});
