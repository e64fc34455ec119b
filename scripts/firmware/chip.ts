import * as avr from 'avr8js';

// Taken out once: each use through the module would go through a getter.
const { avrInstruction } = avr;

const CLOCK_HZ = 16_000_000;
export const CYCLES_PER_MS = CLOCK_HZ / 1000;
const SRAM = { start: 0x100, bytes: 2048 };
const SLEEP = { opcode: 0x9588, register: 0x53, enable: 1 };
/** From the data sheet: the flags of MCUSR, and the bits of WDTCSR. */
const RESET_FLAGS = { powerOn: 1, external: 2, watchdog: 8 };
const WATCHDOG = { enable: 0x08, change: 0x10 };
const HOST_BAUD = 115_200;
/** Beyond this, the last bit of a byte is sampled outside its time. */
const BAUD_ERROR_MAX = 0.04;

export type ResetCause = keyof typeof RESET_FLAGS;
const PORTS = { B: avr.portBConfig, C: avr.portCConfig, D: avr.portDConfig };
export type Pin = readonly [port: keyof typeof PORTS, bit: number];
export type Drive = 'low' | 'high' | 'pulledUp' | 'floating';

/** All that is outside the chip. */
export interface Surroundings {
  /** A pin's drive may have changed. */
  outputsChanged(): void;
  isGrounded(pin: Pin): boolean;
  analogVolts(channel: number): number;
  transmitted(byte: number): void;
}

/** The library's reset leaves every peripheral as it was, so it is only noted, and the chip is built anew. */
class Core extends avr.CPU {
  timedOut = false;
  override reset(): void {
    super.reset();
    this.timedOut = true;
  }

  get nextEventCycles(): number {
    return (this as unknown as { nextClockEvent: { cycles: number } | null }).nextClockEvent?.cycles ?? Infinity;
  }
}

/** An ATmega328P from one reset to the next. It adds what avr8js lacks: sleep, and the state after a reset. */
export class Chip {
  readonly cpu: Core;
  asleep = false;
  private readonly uart: avr.AVRUSART;
  private readonly arriving: number[] = [];

  constructor(
    flash: Uint16Array,
    readonly cause: ResetCause,
    private readonly outside: Surroundings,
  ) {
    const cpu = new Core(flash, SRAM.bytes);
    this.cpu = cpu;
    // A reset does not clear memory, so firmware that counts on zeros must fail here too.
    cpu.data.fill(0xff, SRAM.start);
    this.uart = new avr.AVRUSART(cpu, avr.usart0Config, CLOCK_HZ);
    this.uart.onByteTransmit = (byte) => this.matchesHost && outside.transmitted(byte);
    this.uart.onRxComplete = () => this.receiveNext();
    for (const config of [avr.timer0Config, avr.timer1Config, avr.timer2Config]) new avr.AVRTimer(cpu, config);
    this.fitPorts();
    this.fitConverter();
    this.fitWatchdog();
  }

  driveOf([port, bit]: Pin): Drive {
    const isSet = (register: number) => ((this.cpu.data[register] ?? 0) >> bit) & 1;
    if (isSet(PORTS[port].DDR)) return isSet(PORTS[port].PORT) ? 'high' : 'low';
    return isSet(PORTS[port].PORT) ? 'pulledUp' : 'floating';
  }

  /** The bytes arrive one by one, at the baud rate. */
  receive(bytes: Uint8Array): void {
    if (!this.uart.rxEnable || !this.matchesHost) return;
    for (const byte of bytes) this.arriving.push(byte);
    this.receiveNext();
  }

  /** Runs until that many cycles from its reset, or until the watchdog times out. Sleep skips to the next event. */
  runUntil(cycles: number): void {
    const { cpu } = this;
    while (cpu.cycles < cycles && !cpu.timedOut) {
      if (this.asleep) cpu.cycles = Math.max(cpu.cycles, Math.min(cpu.nextEventCycles, cycles));
      else {
        this.asleep = cpu.progMem[cpu.pc] === SLEEP.opcode && ((cpu.data[SLEEP.register] ?? 0) & SLEEP.enable) !== 0;
        avrInstruction(cpu);
      }
      const { pc } = cpu;
      cpu.tick();
      if (cpu.pc !== pc) this.asleep = false;
    }
  }

  private get matchesHost(): boolean {
    const { baudRate, bitsPerChar, parityEnabled } = this.uart;
    return Math.abs(baudRate / HOST_BAUD - 1) < BAUD_ERROR_MAX && bitsPerChar === 8 && !parityEnabled;
  }

  private receiveNext(): void {
    const byte = this.uart.rxBusy ? undefined : this.arriving.shift();
    if (byte !== undefined) this.uart.writeByte(byte);
  }

  private fitPorts(): void {
    for (const name of ['B', 'C', 'D'] as const) {
      new avr.AVRIOPort(this.cpu, PORTS[name]).addListener(() => this.outside.outputsChanged());
      // A floating input reads low, so a forgotten pull-up shows.
      this.cpu.readHooks[PORTS[name].PIN] = () => {
        let levels = 0;
        for (let bit = 0; bit < 8; bit++) {
          const drive = this.driveOf([name, bit]);
          if (drive === 'high' || (drive === 'pulledUp' && !this.outside.isGrounded([name, bit]))) levels |= 1 << bit;
        }
        return levels;
      };
    }
  }

  private fitConverter(): void {
    const adc = new avr.AVRADC(this.cpu, avr.adcConfig);
    const convert = adc.onADCRead;
    adc.onADCRead = (input) => {
      if (input.type === avr.ADCMuxInputType.SingleEnded)
        adc.channelValues[input.channel] = this.outside.analogVolts(input.channel);
      convert(input);
    };
  }

  private fitWatchdog(): void {
    const { cpu } = this;
    const { MCUSR, WDTCSR } = avr.watchdogConfig;
    new avr.AVRWatchdog(cpu, avr.watchdogConfig, new avr.AVRClock(cpu, CLOCK_HZ, avr.clockConfig));
    cpu.data[MCUSR] = RESET_FLAGS[this.cause];
    if (this.cause !== 'watchdog') return;
    // It stays on after its own reset, at its shortest time.
    cpu.writeData(WDTCSR, WATCHDOG.change | WATCHDOG.enable);
    cpu.writeData(WDTCSR, WATCHDOG.enable);
  }
}
