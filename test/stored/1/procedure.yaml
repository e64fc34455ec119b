# nads bench --port sim examples/acceptance.yaml --fire
# The limits suit the simulator's assumed hardware. Put in your own.
version: 1
name: Unlock stage acceptance
about: The first line outlasts a short pulse, and then parts in time.
steps:
  - prompt: Stow the antenna, fit the guard, and set the supply to 7.9 V.
  - { measure: busV, min: 7.7, max: 8.1 }
  - { name: the chamber is at room temperature, measure: tempC, min: 10, max: 30, withinS: 600 }
  - { probe: 0, minOhm: 7.0, maxOhm: 8.0 }
  - { probe: 1, minOhm: 7.0, maxOhm: 8.0 }
  - { send: HELLO, reply: OK proto=1 }
  - { switches: unlock, are: stowed }
  - { name: a short pulse does not release it, fire: unlock, heater: 1, ms: 1000, expect: held, minA: 0.9, maxA: 1.2 }
  - { fire: unlock, heater: 0, ms: 8000, minMs: 3000, maxMs: 6000 }
  - waitS: 5
  - { switches: unlock, are: released }
  - { switches: first, are: stowed }
