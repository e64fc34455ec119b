version: 1
about: The hold ends in eclipse; later the power is cut, and an operator has second thoughts
faults:
  - { fault: temperature, tempC: -35, atS: 1500, forS: 2100 }
  - { fault: power-cut, onBurn: 2, afterS: 1.5 }
operator:
  commands:
    - { send: abort, onBurn: 4, afterS: 1 }
    - { send: arm, onBurn: 4, afterS: 600 }
    - { send: deploy, onBurn: 4, afterS: 610 }
