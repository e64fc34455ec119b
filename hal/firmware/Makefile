# Needs Debian's gcc-avr and avr-libc; `make flash` also needs avrdude. See docs/firmware.md.
BUILD ?= build
PORT ?= /dev/ttyUSB0
PROGRAMMER ?= -c arduino -b 115200 -P $(PORT)

MCU := atmega328p
SOURCES := $(wildcard core/*.c avr/*.c)
FLAGS := -mmcu=$(MCU) -DF_CPU=16000000UL -std=c99 -Os -flto -Wall -Wextra -Werror -Icore -Iavr
# The link fails if the image reaches a 2 KiB bootloader, or leaves under 512 bytes for the stack.
LIMITS := -Wl,--defsym=__TEXT_REGION_LENGTH__=30720 -Wl,--defsym=__DATA_REGION_LENGTH__=1536

$(BUILD)/nads.hex: $(BUILD)/nads.elf
	avr-objcopy -O ihex -j .text -j .data $< $@
	avr-size $<

$(BUILD)/nads.elf: $(SOURCES) $(wildcard core/*.h avr/*.h) Makefile
	mkdir -p $(BUILD)
	avr-gcc $(FLAGS) $(LIMITS) -o $@ $(SOURCES)

flash: $(BUILD)/nads.hex
	avrdude -p $(MCU) $(PROGRAMMER) -U flash:w:$<:i

clean:
	rm -f $(BUILD)/nads.elf $(BUILD)/nads.hex

.PHONY: flash clean
.DELETE_ON_ERROR:
