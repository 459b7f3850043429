/* An STM32F030 samples an ECG and a BCG, feeds them to the extended PTT processor, and prints a
 * line for every 10 s on its serial port, at 115,200 baud.
 *
 *   PA0, PA1       ECG and BCG, biased to half the supply
 *   PA3            the core's rst; leave it open for a bitstream, whose rst is a button
 *   PA4            cs_n
 *   PA5, PA6, PA7  sck, cipo and copi
 *   PA9            serial out
 *   PB1            an input, from the core's clk of 8 kHz
 *
 * `auricle bitstream ptt_processor --build extended` makes that clock and drives it on a pin. Any
 * other core needs an oscillator. Samples are timed by counting that clock, because the chip's own
 * 8 MHz may be 1% fast, and would overrun the core.
 */
#include "heart.h"

#define CPU_HZ 8000000u
#define SAMPLE_HZ 250u
#define CAPTURE_CLOCKS 8u
#define WINDOW_S 10u
#define BAUD 115200u

#define WORD(address) (*(volatile uint32_t *)(address))
#define RCC_AHBENR WORD(0x40021014)
#define RCC_APB2ENR WORD(0x40021018)
#define RCC_APB1ENR WORD(0x4002101C)
#define GPIOA_MODER WORD(0x48000000)
#define GPIOA_BSRR WORD(0x48000018)
#define GPIOA_AFRH WORD(0x48000024)
#define GPIOB_MODER WORD(0x48000400)
#define TIM14_CR1 WORD(0x40002000)
#define TIM14_SR WORD(0x40002010)
#define TIM14_CCMR1 WORD(0x40002018)
#define TIM14_CCER WORD(0x40002020)
#define TIM14_CCR1 WORD(0x40002034)
#define ADC_ISR WORD(0x40012400)
#define ADC_CR WORD(0x40012408)
#define ADC_CFGR1 WORD(0x4001240C)
#define ADC_CFGR2 WORD(0x40012410)
#define ADC_SMPR WORD(0x40012414)
#define ADC_CHSELR WORD(0x40012428)
#define ADC_DR WORD(0x40012440)
#define SPI_CR1 WORD(0x40013000)
#define SPI_CR2 WORD(0x40013004)
#define SPI_SR WORD(0x40013008)
#define SPI_DR (*(volatile uint8_t *)0x4001300C) /* A wider access would send two bytes. */
#define USART_CR1 WORD(0x40013800)
#define USART_BRR WORD(0x4001380C)
#define USART_ISR WORD(0x4001381C)
#define USART_TDR WORD(0x40013828)
#define SYSTICK_CSR WORD(0xE000E010)
#define SYSTICK_RVR WORD(0xE000E014)
#define SYSTICK_CVR WORD(0xE000E018)

#define BIT(n) (UINT32_C(1) << (n))
#define MODE(pin, mode) ((uint32_t)(mode) << 2 * (pin))
enum { OUTPUT = 1, ALTERNATE = 2, ANALOG = 3 };
enum { ECG_PIN = 0, BCG_PIN = 1, RST_PIN = 3, CS_PIN = 4 };

static void set_pin(unsigned pin, bool high) {
    GPIOA_BSRR = BIT(high ? pin : pin + 16);
}

static void start_peripherals(void) {
    RCC_AHBENR |= BIT(17) | BIT(18);           /* Ports A and B. */
    RCC_APB2ENR |= BIT(9) | BIT(12) | BIT(14); /* ADC, SPI1 and USART1. */
    RCC_APB1ENR |= BIT(8);                     /* TIM14. */

    TIM14_CCMR1 = 1u | 3u << 2 | 3u << 4; /* An input: capture every eighth rise, filtered. */
    TIM14_CCER = TIM14_CR1 = BIT(0);

    SPI_CR2 = 7u << 8 | BIT(12);                            /* Bytes, one at a time. */
    SPI_CR1 = BIT(2) | 1u << 3 | BIT(6) | BIT(8) | BIT(9); /* Controller, 2 MHz, mode 0. */

    /* Only now that their directions are set do the timer and SPI get their pins. */
    set_pin(CS_PIN, true);
    set_pin(RST_PIN, true);
    GPIOA_AFRH |= BIT(4); /* USART1 is function 1 of PA9. SPI1 and TIM14 are function 0. */
    GPIOA_MODER |= MODE(ECG_PIN, ANALOG) | MODE(BCG_PIN, ANALOG) | MODE(RST_PIN, OUTPUT) |
                   MODE(CS_PIN, OUTPUT) | MODE(5, ALTERNATE) | MODE(6, ALTERNATE) |
                   MODE(7, ALTERNATE) | MODE(9, ALTERNATE);
    GPIOB_MODER |= MODE(1, ALTERNATE);

    USART_BRR = CPU_HZ / BAUD;
    USART_CR1 = BIT(0) | BIT(3);

    ADC_CFGR2 = BIT(30); /* Half the bus's clock. */
    ADC_CFGR1 = BIT(3);  /* Ten bits. */
    ADC_SMPR = 7;        /* The longest sampling time. */
    ADC_CR = BIT(31);    /* Calibrate. */
    while (ADC_CR & BIT(31)) {}
    while (!(ADC_ISR & BIT(0))) ADC_CR = BIT(0);

    SYSTICK_RVR = 2 * CPU_HZ / SAMPLE_HZ - 1;
    SYSTICK_CSR = BIT(0) | BIT(2);
    set_pin(RST_PIN, false);
}

static uint16_t sample(unsigned pin) {
    ADC_CHSELR = BIT(pin);
    ADC_CR = BIT(0) | BIT(2);
    while (!(ADC_ISR & BIT(2))) {}
    return (uint16_t)ADC_DR;
}

static void transfer(void *context, uint8_t *bytes, size_t count) {
    (void)context;
    set_pin(CS_PIN, false);
    for (size_t at = 0; at < count; at++) {
        SPI_DR = bytes[at];
        while (!(SPI_SR & BIT(0))) {}
        bytes[at] = SPI_DR;
    }
    while (SPI_SR & BIT(7)) {}
    set_pin(CS_PIN, true);
}

/* Text waits here, and leaves a letter at a time, so that printing never delays a sample. */
static char text[64];
static uint8_t written, sent;

static void print(const char *letters) {
    while (*letters) text[written++ % sizeof text] = *letters++;
}

static void print_number(uint32_t number, int decimals) {
    char digit[2] = {(char)('0' + number % 10), 0};
    if (number > 9 || decimals > 0) print_number(number / 10, decimals - 1);
    if (decimals == 1) print(".");
    print(digit);
}

/* Returns false if the core's clock has not counted one sample in the time of two. */
static bool wait_for_sample_time(void) {
    SYSTICK_CVR = 0;
    for (unsigned clocks = 0; clocks < HEART_CLOCK_HZ / SAMPLE_HZ;) {
        if (SYSTICK_CSR & BIT(16)) return false;
        if (TIM14_SR & BIT(1)) {
            (void)TIM14_CCR1; /* Reading it clears that flag. */
            clocks += CAPTURE_CLOCKS;
        }
        if (sent != written && USART_ISR & BIT(7)) USART_TDR = (uint8_t)text[sent++ % sizeof text];
    }
    return true;
}

static heart_outcome measure(heart_device *heart) {
    heart_outcome outcome = heart_start(heart, SAMPLE_HZ * WINDOW_S, true);
    while (outcome == HEART_OK || outcome == HEART_NOT_YET) {
        heart_vitals vitals;
        uint16_t ecg;
        if (!wait_for_sample_time()) return HEART_DATA_LOST;
        ecg = sample(ECG_PIN);
        heart_feed(heart, ecg, sample(BCG_PIN));
        outcome = heart_results(heart, &vitals);
        if (outcome == HEART_OK) {
            print_number(vitals.heart_rate_centibpm, 2);
            print(vitals.verdict & HEART_VERDICT_CONFIDENT ? " bpm, RJ " : " bpm (doubtful), RJ ");
            print_number(vitals.rj_us / 1000, 0);
            print(" ms\r\n");
        }
    }
    return outcome;
}

int main(void) {
    static const heart_bus bus = {transfer, NULL};
    static heart_device heart;
    start_peripherals();
    for (;;) {
        heart_outcome outcome = heart_init(&heart, &bus);
        if (outcome == HEART_OK) outcome = measure(&heart);
        print(outcome == HEART_DATA_LOST ? "data lost: check clk\r\n" : "no answer: check SPI\r\n");
        for (unsigned tick = 0; tick < SAMPLE_HZ; tick++) wait_for_sample_time();
    }
}

/* There is no C library. The linker script sees to it that no variable needs a first value but 0. */
extern uint32_t bss_start[], bss_end[], stack_top[];

void reset(void) {
    for (volatile uint32_t *word = bss_start; word < bss_end; word++) *word = 0;
    main();
}

static void halt(void) {
    for (;;) {}
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, halt, halt}};
