"""Block and wiring diagrams, drawn by Schemdraw on a grid with a spreadsheet's cell names."""

from typing import Any

from schemdraw import Drawing, SegmentText, elements, flow
from schemdraw.types import BBox, Halign

from auricle.boards.platforms import BOARDS, HeaderPin
from auricle.spec import ecg_digital as ecg
from auricle.spec import hub, monitor
from auricle.spec import ppg_core as ppg
from auricle.spec import ptt_processor as ptt
from auricle.spec.ecg_digital import config as asic
from auricle.spec.hub import tracker
from auricle.spec.ptt_processor import extended

RTL, ANALOG, REGION = "#dfecfa", "#fdf0d5", "#f1f3f5"
WIDTH, HEIGHT, COLUMN, ROW = 3.5, 1.5, 5.1, 2.2
"""Of a cell, and from one cell to the next."""
PORT = "SPI port\nand registers"


def _area(cells: str) -> BBox:
    """Of one cell, such as ``B2``, or of a range, such as ``A1:B3``."""
    left, right = ("ABCDE".index(cell[0]) * COLUMN for cell in (cells, cells[-2:]))
    return BBox(left, -int(cells[-1]) * ROW - HEIGHT, right + WIDTH, -int(cells[1]) * ROW)


class Page:
    def __init__(self, *regions: tuple[str, str]) -> None:
        """Each region is a range of cells and its name."""
        self.drawing = Drawing(canvas="svg", bgcolor="white", font="Arial", lw=1)
        for cells, name in regions:
            a = _area(cells)
            corners = (a.xmin - 0.15, a.ymin - 0.2), (a.xmax + 0.15, a.ymax + 0.7)
            self.drawing.add(elements.Rect(*corners, fill=REGION, lw=0).at((0, 0)).color(REGION))
            self._text(a.xmin, a.ymax + 0.35, name, halign="left", color="#555")

    def box(self, cells: str, words: str, fill: str = RTL, *, heading: bool = False) -> BBox:
        """The first line of ``words`` is its name."""
        a, (name, *rest) = _area(cells), words.splitlines()
        x, y = (a.xmin + a.xmax) / 2, (a.ymin + a.ymax) / 2
        box = flow.Box(w=a.xmax - a.xmin, h=a.ymax - a.ymin, fill=fill)
        self.drawing.add(box.anchor("center").at((x, y)).theta(0))
        top = a.ymax - 0.35 if heading else y + 0.18 * len(rest)
        self._text(x, top, name, fontsize=13, color="#123f75")
        for n, line in enumerate(rest):
            self._text(x, top - 0.4 - 0.34 * n, line)
        return a

    def wire(self, a: BBox, b: BBox, label: str = "", arrow: str = "->") -> None:
        """Straight between boxes that share a row or a column, and else with two bends."""
        left, right = max(a.xmin, b.xmin), min(a.xmax, b.xmax)
        low, high = max(a.ymin, b.ymin), min(a.ymax, b.ymax)
        xs = (a.xmax, b.xmin) if a.xmin < b.xmin else (a.xmin, b.xmax)
        x, y = (left + right) / 2, (low + high) / 2
        if left < right:
            ys = (a.ymax, b.ymin) if a.ymin < b.ymin else (a.ymin, b.ymax)
            wire = elements.Wire("-", arrow=arrow).at((x, ys[0])).to((x, ys[1]))
            self._text(x + 0.15, y, label, halign="left")
        elif low < high:
            wire = elements.Wire("-", arrow=arrow).at((xs[0], y)).to((xs[1], y))
            self._text(x, y + 0.3 + 0.15 * label.count("\n"), label)
        else:
            wire = elements.Wire("c", k=(xs[1] - xs[0]) / 2, arrow=arrow)
            wire.at((xs[0], (a.ymin + a.ymax) / 2)).to((xs[1], b.ymin + 0.3))
        self.drawing.add(wire)

    def chain(self, source: BBox, *steps: BBox | str) -> None:
        """An arrow from each box to the next. Words between two boxes label their arrow."""
        label = ""
        for step in steps:
            if isinstance(step, str):
                label = step
            else:
                self.wire(source, step, label)
                source, label = step, ""

    def pins(self, box: BBox, *names: str, length: float = 1.8) -> None:
        """Outputs, and SPI. They leave to the left if ``length`` is negative."""
        x = box.xmax if length > 0 else box.xmin
        for n, name in enumerate(names):
            y = (box.ymin + box.ymax + len(names) - 1) / 2 - n
            wire = elements.Wire("-", arrow="<->" if name == "SPI" else "->")
            self.drawing.add(wire.at((x, y)).to((x + length, y)))
            self._text(x + length, y + 0.3, name, halign="right" if length > 0 else "left")

    def jumpers(self, a: BBox, b: BBox, *ends: str) -> None:
        """Wires named as ``pin of a = pin of b``: the signals, and then the supply and ground."""
        for n, end in enumerate(ends):
            colour = {len(ends) - 2: "red", len(ends) - 1: "black"}.get(n, "#1f5fa8")
            y = b.ymax - 0.95 - 0.47 * (n if n < len(ends) - 2 else n - len(ends) + 6)
            left, right = end.split("=")
            self.drawing.add(elements.Line(color=colour).at((a.xmax, y)).to((b.xmin, y)))
            self._text(a.xmax - 0.15, y, left.strip(), halign="right")
            self._text(b.xmin + 0.15, y, right.strip(), halign="left")

    def svg(self) -> str:
        return self.drawing.get_imagedata("svg").decode() + "\n"

    def _text(
        self, x: float, y: float, words: str, halign: Halign = "center", **style: Any
    ) -> None:
        text = elements.Element().at((x, y)).theta(0)
        style = {"align": (halign, "center"), "fontsize": 11, **style}
        text.segments.append(SegmentText((0, 0), words, **style))
        self.drawing.add(text)


def overview() -> str:
    page = Page(
        ("A1:B4", "Sensors and analog front ends: modelled in Python"),
        ("C1:D4", "The monitor: synthesizable RTL"),
    )
    electrodes = page.box("A1:A2", "Electrodes\nECG: the heart's\nvoltage", ANALOG)
    motion = page.box("A3", "Accelerometer\nBCG: the body's recoil", ANALOG)
    light = page.box("A4", "LEDs, photodiode\nPPG: blood in the skin", ANALOG)
    comparator = page.box("B1", "ECG ASIC\na comparator,\nwith no ADC", ANALOG)
    sampled = f"{ptt.SAMPLE_RATE_HZ} samples a second,\nwritten by the host"
    adcs = page.box("B2:B3", f"Amplifiers, ADCs\n{sampled}", ANALOG)
    front = page.box("B4", "PPG front end\nLED drivers,\nintegrator, ADC", ANALOG)
    controller = page.box("C1", "ecg_digital\ncalibrates the ASIC,\ntimes each beat")
    waves = page.box("C2:C3", "ptt_processor\nfinds the R, I\nand J waves")
    core = page.box("C4", "ppg_core\nsets the LEDs,\nremoves ambient light")
    vitals = page.box(
        "D1:D4",
        "Vitals\n\nheart rate from\neach signal\n\nRJ, IJ, PAT and PTT\n\n"
        "red and infrared\nlevels, for SpO2\n\nwhether to trust them",
    )
    host = page.box("E2:E3", "Host\none record a window", "white")
    page.chain(electrodes, comparator)
    page.chain(electrodes, adcs, waves, "R, I, J,\nthe BCG", vitals)
    page.chain(motion, adcs)
    page.chain(controller, "R times, if chosen", waves)
    page.chain(core, "red,\ninfrared", vitals)
    for pair in ((comparator, controller), (light, front), (front, core)):
        page.wire(*pair, arrow="<->")
    page.wire(vitals, host, "SPI", "<->")
    return page.svg()


def _ptt_input(cells: str) -> tuple[Page, BBox, BBox, BBox]:
    """What both builds share: a page with the registers, the mailbox and the filter."""
    page = Page(("A1:A4", "Clocked by sck"), (cells, f"Clocked by clk, {ptt.CLOCK_HZ / 1e3:g} kHz"))
    port = page.box("A1:A4", PORT)
    mailbox = page.box("B1", "Mailbox\nholds one pair")
    fir = page.box("B2:B3", f"FIR filter\n{ptt.TAPS} taps for\neach signal")
    page.pins(port, "SPI", length=-1.4)
    page.chain(port, mailbox, fir)
    return page, port, mailbox, fir


def ptt_processor_blocks() -> str:
    page, port, _, fir = _ptt_input("B1:D4")
    window_ms = 1e3 * ptt.PUBLISHED.window_words / ptt.SAMPLE_RATE_HZ
    detector = page.box("C2", "R detector\na maximum above\nthe threshold")
    sums = page.box("C3", f"Accumulator\nsums {window_ms:g} ms of BCG\nafter each R wave")
    finder = page.box("D3", "I/J finder\nsearches the sum\nat the end")
    control = page.box("D4", "Control\nends the measurement")
    results = "results: first_r, last_r and beats from the detector;\nrj and ij from the finder"
    page.chain(fir, "ECG", detector, "opens a window", sums)
    page.chain(fir, "BCG", sums, finder, control, results, port)
    page.pins(detector, "r_wave", length=COLUMN + 2.2)
    page.pins(control, "data_ready", length=2.2)
    return page.svg()


def ptt_extended_blocks() -> str:
    page, port, mailbox, fir = _ptt_input("B1:E4")
    spikes = page.box("C1", "Spikes\nsteps too steep\nfor a heart")
    verdict = page.box("D1", "Verdict")
    envelope = page.box("C2", "Envelope\nand its peaks")
    decider = page.box("D2", "Decider\nbeat or noise?")
    ring = page.box("C3", "Ring buffer\nthe latest BCG")
    screen = page.box("D3", "Screen\nleaves out motion")
    sums = page.box("E3", "Accumulator\nsums the windows")
    finder = page.box("E4", "I/J finder")
    results = "results: R times from the decider, the verdict, and RJ, IJ, J and beat from the sum"
    page.chain(mailbox, "ECG", spikes, verdict)
    page.chain(fir, "ECG", envelope, decider, verdict)
    page.chain(decider, f"a window, {extended.WINDOW_WORDS} samples after R", screen)
    page.chain(fir, "BCG", ring, screen, sums, finder, results, port)
    page.pins(decider, "r_wave", length=COLUMN + 2.2)
    page.pins(finder, "data_ready", length=2.2)
    return page.svg()


def ppg_core_blocks() -> str:
    page = Page(("A1:A3", "Analog front end"), ("B1:E3", "ppg_core"))
    leds = page.box("A1", "LED drivers\nred and infrared", ANALOG)
    integrator = page.box("A2", "Integrator\nphotodiode's current\nless the DRE's", ANALOG)
    adc = page.box("A3", "ADC\nDAC and comparator", ANALOG)
    sequencer = page.box("B1:B2", "Sequencer\ndrives the switches\nand codes, slot by slot")
    sar = page.box("B3", f"SAR logic\n{ppg.ADC_BITS} trials")
    feedback = page.box("C1", "Feedback\nLED and DRE codes")
    tagger = page.box("C2", "Tagger\nclipped? changed?")
    decimator = page.box("C3", "Decimator\nremoves ambient light")
    packer = page.box("D2:D3", "Packer\nan entry a frame")
    fifo = page.box("E3", f"FIFO\n{ppg.FIFO_ENTRIES} entries")
    port = page.box("E1:E2", PORT)
    page.chain(sequencer, "led_*", leds, "light", integrator, adc)
    page.chain(sequencer, "switches,\ndre_*", integrator)
    page.chain(sequencer, sar, decimator, packer, fifo, port, "settings", feedback, sequencer)
    page.chain(sar, feedback, "codes", tagger)
    page.chain(sar, tagger, packer)
    page.wire(adc, sar, "sar_*", "<->")
    page.pins(port, "SPI", "irq", length=1.4)
    return page.svg()


def ecg_digital_blocks() -> str:
    page = Page(("A1:B3", "The ASIC"), ("C1:E3", "ecg_digital"))
    pga = page.box("A2", "PGA\nfrom the electrodes", ANALOG)
    fast = page.box("A1", f"Fast path\nQRS, {asic.QRS_HZ:g} Hz", ANALOG)
    slow = page.box("B2", f"Slow path\nbaseline, {asic.BASELINE_HZ:g} Hz,\nplus V_DC", ANALOG)
    comparator = page.box("B1", "Comparator\nis fast above slow?", ANALOG)
    config = page.box("A3:B3", f"ecg_config\nthe {asic.BITS}-bit configuration register")
    timer = page.box("C1", "Beat timer\ndebounces, finds\nthe midpoint")
    rhythm = page.box("D1", "Rhythm\nare the intervals\nregular?")
    calibrator = page.box("D2", "Calibrator\none decision an epoch")
    ladder = page.box("D3", f"Ladder\n{asic.RUNGS} values of V_DC")
    loader = page.box("C3", "Loader\nwrites and verifies")
    fifo = page.box("E1", f"FIFO\n{ecg.FIFO_ENTRIES} beats")
    port = page.box("E2:E3", PORT)
    page.chain(config, "gain, biases", pga, fast, comparator, "d_out", timer, rhythm, fifo, port)
    page.chain(config, "V_DC", slow)
    page.chain(pga, slow, comparator)
    page.chain(rhythm, calibrator, "rung", ladder, loader)
    page.chain(port, "settings", calibrator)
    page.wire(loader, config, "cfg_*", "<->")
    page.pins(port, "SPI", "irq", length=1.4)
    return page.svg()


def monitor_blocks() -> str:
    page = Page(("B1:E4", "monitor"))
    comparator = page.box("A3", "ECG ASIC", ANALOG)
    front = page.box("A4", "PPG front end", ANALOG)
    waves = page.box("B1:B2", "PTT processor\nextended build")
    controller = page.box("B3", "ECG controller")
    core = page.box("B4", "PPG core")
    processor = page.box("C2:C4", "Processor\nworks out the vitals\nof each window")
    records = page.box("D2", f"FIFO\n{monitor.FIFO_ENTRIES} records")
    detail = page.box("D3", "For study\nmarks, beat,\nPPG entries")
    page.box("D4", "Time base\nfor all three cores")
    port = page.box("E1:E4", PORT)
    page.wire(comparator, controller, "d_out,\ncfg_*", "<->")
    page.wire(front, core, "switches,\ncodes,\nADC", "<->")
    page.chain(port, "pairs of ECG and BCG samples, which the host writes", _area("B1"))
    page.chain(controller, "R, if chosen", waves, "R, RJ, IJ,\nJ, filtered\nBCG", processor)
    page.chain(core, "entries", processor, records, port)
    page.chain(processor, detail, port)
    page.pins(port, "SPI", "sample", "irq")
    return page.svg()


def hub_blocks() -> str:
    page = Page(("A1:D5", "hub"))
    port = page.box("D1:D5", PORT)
    tick_ms = 1e3 / hub.TICK_HZ
    sampler = page.box("C1", f"Sampler\ntakes each input's\nlatest every {tick_ms:g} ms")
    queue = page.box("B1", f"Queue\n{hub.QUEUE_WORDS:,} words")
    processor = page.box(
        "B2:B5",
        "Processor\n\noffsets and gains\n\nthe monitor's vitals\n\nthe rate in motion\n\n"
        "intervals, rhythm,\nbreathing, SpO2,\nsteps and contact",
    )
    waves = page.box("A2:A3", "PTT processor\nextended build")
    spectrum = page.box("A4:A5", f"Spectrum\n{tracker.BINS} rates,\none at a time")
    rate = page.box("C2", f"Rate\nevery {tracker.MEASURE_EVERY / tracker.SAMPLE_HZ:g} s")
    records = page.box("C3", f"FIFO\n{hub.FIFO_ENTRIES} records")
    intervals = page.box("C4", f"FIFO\n{hub.INTERVAL_WORDS} words\nof intervals")
    page.chain(port, sampler, queue, processor)
    page.wire(waves, processor, "ECG,\nBCG;\nR, I, J", "<->")
    page.wire(spectrum, processor, "light,\nmotion", "<->")
    for output in (rate, records, intervals):
        page.chain(processor, output, port)
    page.wire(page.box("C5", "Watchdogs\nand events"), port)
    page.pins(port, "SPI", "sample", "irq")
    return page.svg()


def _pin_name(pin: HeaderPin) -> str:
    """As docs/boards.md names it."""
    if pin.connector == "pmod":
        return f"PMOD {('1A', '1B', '2')[pin.number]} pin {pin.pin}"
    return f"G{'P' if pin.pin.endswith('+') else 'N'}{pin.pin[:-1]}"


def _wiring(board: str, title: str) -> str:
    """From the pins that the bitstream uses."""
    page = Page()
    pins = {name: _pin_name(pin) for name, pin in BOARDS[board].sensors.items()}
    fpga = page.box("A1:A4", title, "white", heading=True)
    light = page.box("B1:B2", "MAX30102 module", ANALOG, heading=True)
    motion = page.box("C1:C2", "LIS3DH module", ANALOG, heading=True)
    adc = page.box("B3:B4", "MCP3008", ANALOG, heading=True)
    heart = page.box("C3:C4", "AD8232 module", ANALOG, heading=True)
    i2c = [f"{pins[name]} = {name.upper()}" for name in ("scl", "sda")]
    adc_pins = {"cs_n": "10 CS", "copi": "11 DIN", "cipo": "12 DOUT", "sck": "13 CLK"}
    spi = [f"{pins[name]} = {pin}" for name, pin in adc_pins.items()]
    page.jumpers(fpga, light, *i2c, "3.3 V = VIN", "GND = GND")
    page.jumpers(light, motion, "SCL = SCL", "SDA = SDA", "= VIN", "= GND")
    page.jumpers(fpga, adc, *spi, "3.3 V = 15 VREF, 16 VDD", "GND = 9 DGND, 14 AGND")
    page.jumpers(adc, heart, "CH0 1 = OUTPUT", "CH1 2 = LO+", "CH2 3 = LO-", "= 3.3V", "= GND")
    return page.svg()


def live_icebreaker() -> str:
    return _wiring("icebreaker", "iCEBreaker")


def live_ulx3s() -> str:
    return _wiring("ulx3s", "ULX3S")
