"""The block diagrams."""

from dataclasses import dataclass
from itertools import pairwise

from .svg import GREY, LINE_HEIGHT, PALE_AMBER, PALE_BLUE, PALE_GREY, Page, Point

_RTL, _ANALOG, _OUTSIDE = PALE_BLUE, PALE_AMBER, "white"


@dataclass(frozen=True)
class Box:
    """``x`` and ``y`` are its centre."""

    x: float
    y: float
    width: float
    height: float

    def facing(self, other: "Box") -> Point:
        """Where a straight wire to ``other`` leaves: level with the smaller of the two."""
        if abs(other.x - self.x) > (self.width + other.width) / 2:
            y = min(self, other, key=lambda box: box.height).y
            return self.x + self.width / (2 if other.x > self.x else -2), y
        x = min(self, other, key=lambda box: box.width).x
        return x, self.y + self.height / (2 if other.y > self.y else -2)


class Blocks(Page):
    def box(self, x: float, y: float, words: str, size: Point = (120, 60), fill: str = _RTL) -> Box:
        """The first line of ``words`` is its name."""
        name, *rest = words.splitlines()
        self.rectangle((x - size[0] / 2, y - size[1] / 2), size, fill)
        self.text((x, y - len(rest) * LINE_HEIGHT / 2), name, bold=True)
        self.text((x, y + LINE_HEIGHT / 2), "\n".join(rest), size=12)
        return Box(x, y, *size)

    def region(self, corner: Point, size: Point, name: str) -> None:
        self.rectangle(corner, size, PALE_GREY, edge="none")
        self.text((corner[0] + 8, corner[1] + 13), name, anchor="start", colour=GREY, size=12)

    def wire(self, source: Box, sink: Box, label: str = "", *, both: bool = False) -> None:
        start, end = source.facing(sink), sink.facing(source)
        self.arrow(start, end, both=both)
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if start[1] == end[1]:
            self.text((x, y - 3 - len(label.splitlines()) * LINE_HEIGHT / 2), label, size=11)
        else:
            self.text((x + 7, y), label, anchor="start", size=11)

    def chain(self, *boxes: Box) -> None:
        for source, sink in pairwise(boxes):
            self.wire(source, sink)


def overview() -> str:
    page = Blocks("From the sensors, through the three cores and the monitor, to a host")
    page.region((10, 10), (322, 330), "Sensors and analog front ends: modelled in Python")
    page.region((352, 10), (420, 330), "The monitor: synthesizable RTL")
    size = (140, 70)
    page.box(85, 125, "Electrodes\nECG: the heart's\nvoltage", (130, 110), _ANALOG)
    motion = page.box(85, 222, "Accelerometer\nBCG: body's recoil", (130, 48), _ANALOG)
    light = page.box(85, 295, "LEDs, photodiode\nPPG: blood in\nthe skin", (130, 70), _ANALOG)
    asic = page.box(250, 75, "ECG ASIC\na comparator,\nwith no ADC", size, _ANALOG)
    adc = page.box(
        250,
        190,
        "Amplifiers, ADCs\n250 samples a second,\nwritten by the host",
        (140, 112),
        _ANALOG,
    )
    front = page.box(250, 295, "PPG front end\nLED drivers,\nintegrator, ADC", size, _ANALOG)
    ecg = page.box(445, 75, "ecg_digital\ncalibrates the ASIC,\ntimes each beat", (150, 70))
    ptt = page.box(445, 190, "ptt_processor\nfinds the R, I\nand J waves", (150, 70))
    ppg = page.box(445, 295, "ppg_core\nsets the LEDs, removes\nambient light", (150, 70))
    vitals = page.box(
        680,
        185,
        "Vitals\n\nheart rate from\neach signal\n\nRJ, IJ, PAT and PTT\n\nred and infrared\n"
        "levels, for SpO2\n\nwhether to trust them",
        (150, 290),
    )
    host = page.box(852, 185, "Host\none record\na window", (76, 80), _OUTSIDE)
    page.arrow((150, 90), (180, 90))
    page.arrow((150, 158), (180, 158))
    page.chain(motion, adc, ptt)
    for pair in ((light, front), (asic, ecg), (front, ppg)):
        page.wire(*pair, both=True)
    page.wire(ecg, ptt, "R times, if chosen")
    page.wire(ptt, vitals, "R, I, J\nand the BCG")
    page.wire(ppg, vitals, "red,\ninfrared")
    page.wire(vitals, host, both=True)
    page.text((792, 173), "SPI")
    return page.svg(350)


def _ptt_input(page: Blocks) -> tuple[Box, Box]:
    """What both builds share. Returns the registers and the filter."""
    page.region((70, 10), (130, 300), "Clocked by sck")
    page.region((210, 10), (600, 300), "Clocked by clk, 8 kHz")
    registers = page.box(135, 167, "SPI port\nand registers", (106, 260))
    mailbox = page.box(275, 75, "Mailbox\nholds one pair", (106, 60))
    fir = page.box(275, 175, "FIR filter\n16 taps for\neach signal", (106, 70))
    page.arrow((14, 167), (82, 167), both=True)
    page.text((42, 155), "SPI")
    page.chain(registers, mailbox, fir)
    return registers, fir


def _ptt_pin(page: Blocks, source: Box, name: str) -> None:
    page.arrow((source.x + source.width / 2, source.y), (890, source.y))
    page.text((852, source.y - 11), name)


def _ptt_signals(page: Blocks, x: float) -> None:
    """The filter's two outputs, to blocks whose left edges are at ``x``."""
    page.arrow((328, 160), (346, 160), (346, 75), (x, 75))
    page.arrow((328, 180), (x, 180))
    page.text((x - 22, 65), "ECG", size=11)
    page.text((x - 22, 170), "BCG", size=11)


def ptt_processor() -> str:
    page = Blocks("The blocks of the PTT processor")
    registers, _ = _ptt_input(page)
    _ptt_signals(page, 420)
    detector = page.box(495, 75, "R detector\na maximum above\nthe threshold", (150, 66))
    sums = page.box(495, 180, "Accumulator\nsums 200 ms of BCG\nafter each R wave", (150, 66))
    finder = page.box(715, 180, "I/J finder\nsearches the sum\nat the end", (150, 66))
    control = page.box(715, 268, "Control\nends the measurement", (150, 50))
    page.wire(detector, sums, "opens a window")
    page.chain(sums, finder, control)
    page.wire(
        control,
        registers,
        "results: first_r, last_r and beats from the detector; rj and ij from the finder",
    )
    _ptt_pin(page, detector, "r_wave")
    _ptt_pin(page, control, "data_ready")
    return page.svg(320)


def ptt_extended() -> str:
    page = Blocks("The blocks of the extended PTT processor")
    registers, _ = _ptt_input(page)
    _ptt_signals(page, 390)
    envelope = page.box(445, 75, "Envelope\nand its peaks", (110, 60))
    decider = page.box(590, 75, "Decider\nbeat or noise?", (120, 60))
    ring = page.box(445, 180, "Ring buffer\nthe latest BCG", (110, 60))
    screen = page.box(590, 180, "Screen\nleaves out motion", (120, 60))
    sums = page.box(740, 180, "Accumulator\nsums the windows", (120, 60))
    finder = page.box(740, 268, "I/J finder", (120, 50))
    verdict = page.box(740, 99, "Verdict", (120, 32))
    page.arrow((decider.x + decider.width / 2, verdict.y), (680, verdict.y))
    page.chain(envelope, decider)
    page.wire(decider, screen, "a window, 88 samples after R")
    page.chain(ring, screen, sums, finder)
    page.wire(
        finder,
        registers,
        "results: R times from the decider, the verdict, and RJ, IJ, J and beat from the sum",
    )
    _ptt_pin(page, decider, "r_wave")
    _ptt_pin(page, finder, "data_ready")
    return page.svg(320)


def ppg_core() -> str:
    page = Blocks("The blocks of the PPG core")
    page.region((10, 10), (170, 320), "Analog front end")
    page.region((260, 10), (570, 320), "ppg_core")
    leds = page.box(95, 70, "LED drivers\nred and infrared", (140, 56), _ANALOG)
    integrator = page.box(
        95, 170, "Integrator\nthe photodiode's current\nless the DRE's", (150, 70), _ANALOG
    )
    adc = page.box(95, 275, "ADC\nDAC and comparator", (140, 56), _ANALOG)
    sequencer = page.box(
        335, 120, "Sequencer\ndrives the switches\nand codes, slot\nby slot", (120, 156)
    )
    sar = page.box(335, 275, "SAR logic\n9 trials", (120, 56))
    feedback = page.box(495, 70, "Feedback\nLED and DRE codes", (130, 56))
    tagger = page.box(510, 175, "Tagger\nclipped? changed?", (120, 56))
    decimator = page.box(510, 275, "Decimator\nremoves ambient\nlight", (120, 66))
    packer = page.box(640, 225, "Packer\nan entry\na frame", (80, 156))
    fifo = page.box(765, 275, "FIFO\n32 entries", (100, 56))
    registers = page.box(765, 120, "SPI port\nand registers", (100, 156))
    page.wire(leds, integrator, "light")
    page.wire(sequencer, leds, "led_*")
    page.wire(sequencer, integrator, "switches,\ndre_*")
    page.wire(integrator, adc)
    page.wire(adc, sar, "sar_*", both=True)
    page.chain(sequencer, sar, decimator, packer, fifo, registers)
    page.chain(tagger, packer)
    page.wire(registers, feedback, "settings")
    page.wire(feedback, sequencer)
    page.wire(feedback, tagger, "codes")
    page.arrow((420, 275), (420, 125), (460, 125), (460, 98))
    page.arrow((420, 175), (450, 175))
    _host_pins(page, registers, "irq")
    return page.svg(340)


def _host_pins(page: Blocks, registers: Box, *pins: str) -> None:
    left = registers.x + registers.width / 2
    for number, name in enumerate(("SPI", *pins)):
        y = registers.y - 18 * len(pins) + 36 * number
        page.arrow((left, y), (890, y), both=name == "SPI")
        page.text((860, y - 11), name)


def ecg_digital() -> str:
    page = Blocks("The blocks of the ECG ASIC and its controller")
    page.region((10, 10), (296, 340), "The ASIC")
    page.region((350, 10), (480, 340), "ecg_digital")
    pga = page.box(58, 115, "PGA\nfrom the\nelectrodes", (76, 140), _ANALOG)
    fast = page.box(163, 72, "Fast path\nQRS, 25 Hz", (96, 54), _ANALOG)
    slow = page.box(163, 152, "Slow path\nbaseline, 1 Hz,\nplus V_DC", (96, 66), _ANALOG)
    comparator = page.box(264, 115, "Compare\nis fast\nabove\nslow?", (68, 140), _ANALOG)
    config = page.box(155, 300, "ecg_config\nthe 77-bit configuration register", (270, 56))
    timer = page.box(425, 75, "Beat timer\ndebounces, finds\nthe midpoint", (120, 66))
    rhythm = page.box(595, 75, "Rhythm\nare the intervals\nregular?", (130, 66))
    calibrator = page.box(595, 190, "Calibrator\none decision\nan epoch", (130, 66))
    ladder = page.box(595, 300, "Ladder\n64 values of V_DC", (130, 56))
    loader = page.box(425, 300, "Loader\nwrites and verifies", (120, 56))
    fifo = page.box(765, 75, "FIFO\n32 beats", (100, 66))
    registers = page.box(765, 235, "SPI port\nand registers", (100, 156))
    page.chain(pga, fast, comparator)
    page.chain(pga, slow, comparator)
    page.wire(comparator, timer, "d_out")
    page.chain(timer, rhythm, calibrator)
    page.wire(calibrator, ladder, "rung")
    page.chain(ladder, loader)
    page.wire(loader, config, "cfg_*", both=True)
    page.wire(config, slow, "V_DC")
    page.wire(config, pga, "gain, biases")
    page.chain(rhythm, fifo, registers)
    page.wire(registers, calibrator, "settings")
    _host_pins(page, registers, "irq")
    return page.svg(360)


def monitor() -> str:
    page = Blocks("The blocks of the monitor")
    page.region((140, 10), (690, 350), "monitor")
    asic = page.box(60, 190, "ECG ASIC", (100, 60), _ANALOG)
    front = page.box(60, 305, "PPG front end", (100, 60), _ANALOG)
    ptt = page.box(275, 90, "PTT processor\nextended build", (130, 70))
    ecg = page.box(275, 190, "ECG controller", (130, 60))
    ppg = page.box(275, 305, "PPG core", (130, 60))
    page.box(275, 248, "Time base, for all three", (190, 26))
    processor = page.box(510, 210, "Processor\nworks out the\nvitals of each\nwindow", (110, 250))
    records = page.box(645, 150, "FIFO\n16 records", (100, 60))
    detail = page.box(645, 270, "For study\nmarks, beat,\nPPG entries", (100, 70))
    registers = page.box(772, 190, "SPI port\nand registers", (92, 300))
    page.wire(asic, ecg, "d_out, cfg_*", both=True)
    page.wire(front, ppg, "switches,\ncodes, ADC", both=True)
    page.wire(ecg, ptt, "R, if chosen")
    page.arrow((340, 110), (455, 110))
    page.text((397, 91), "R, RJ, IJ, J and\nthe filtered BCG", size=11)
    page.wire(ppg, processor, "entries")
    page.chain(processor, records, registers)
    page.chain(processor, detail, registers)
    page.arrow((726, 64), (340, 64))
    page.text((540, 53), "pairs of ECG and BCG samples, which the host writes", size=11)
    _host_pins(page, registers, "sample", "irq")
    return page.svg(370)


def hub() -> str:
    page = Blocks("The blocks of the hub")
    page.region((10, 10), (820, 330), "hub")
    registers = page.box(765, 180, "SPI port\nand registers", (104, 290))
    sampler = page.box(590, 70, "Sampler\ntakes the latest of each\ninput every 4 ms", (170, 66))
    queue = page.box(350, 70, "Queue\n4,096 words", (170, 66))
    processor = page.box(
        350,
        235,
        "Processor\noffsets and gains\n\nthe monitor's vitals\n\nthe rate in motion",
        (170, 180),
    )
    ptt = page.box(110, 185, "PTT processor\nextended build", (150, 66))
    spectrum = page.box(110, 285, "Spectrum\n80 rates at a time", (150, 66))
    rate = page.box(590, 175, "Rate\nevery 2 s", (170, 50))
    records = page.box(590, 240, "FIFO\n8 records", (170, 50))
    dogs = page.box(590, 305, "Watchdogs\nand events", (170, 50))
    page.chain(registers, sampler, queue, processor)
    page.wire(ptt, processor, "ECG, BCG;\nR, I, J", both=True)
    page.wire(spectrum, processor, "light,\nmotion", both=True)
    page.chain(processor, rate, registers)
    page.chain(processor, records, registers)
    page.wire(dogs, registers)
    _host_pins(page, registers, "sample", "irq")
    return page.svg(350)
