# nads demo --mission examples/whips.yaml --scenario examples/whips-scenario.yaml
version: 1
about: 2.5 W resistors on a regulated rail, one of them weak
world:
  supply: { kind: regulated, volts: 5 }
  heater: { ohm: 10, riseKPerW: 90, timeConstantS: 7 }
  mechanism: { stages: independent }
faults:
  - { fault: heater-weak, heater: 1 }
