# Needs `auricle` and arm-none-eabi-gcc on PATH. Write build/firmware.bin to 0x08000000.
OUT ?= build
CFLAGS := -mcpu=cortex-m0 -mthumb -std=c99 -Os -Wall -Wextra -Werror -ffreestanding -ffunction-sections

$(OUT)/firmware.bin: main.c link.ld $(OUT)/heart.c
	arm-none-eabi-gcc $(CFLAGS) -I$(OUT) main.c $(OUT)/heart.c -nostdlib -T link.ld \
		-Wl,--gc-sections -lgcc -o $(OUT)/firmware.elf
	arm-none-eabi-objcopy -O binary $(OUT)/firmware.elf $@

$(OUT)/heart.c:
	auricle export ptt_processor --build extended --name heart --out $(OUT)
