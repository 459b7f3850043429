"""What the words in a channel's name say about it."""

import re
from typing import NamedTuple

_SIGNALS = "ecg|ekg|exg|bcg|ppg|pleth(?:ysmo[a-z]*)?|bvp"
# What is worked out from a signal, or says when or how it was taken.
_NO_SIGNAL = re.compile(
    r"hrv?|bpm|(heart|pulse)?rate|rri?|ibi|ppi|intervals?|r?peaks?|onsets?|phase|spo|quality|sqi"
    r"|snr|conf(idence)?|status|state|flags?|valid|mask|(leads?)?off|lod|loff|contact|events?"
    r"|markers?|annotations?|labels?|trigger|t|ts|times?|timestamps?|millis|micros|index|idx"
    r"|counter|seq|id|gain|fs|current|threshold|ambient|unix|epoch|ticks|sequence|rmssd|sdnn|ptt"
    r"|perfusion|pi|battery|impedance|connected"
)
# How a signal was taken, as in `ECG_gain6`, is not said of something else.
_SETTING = re.compile(
    r"\b((gain|fs|id) \d+|rate \d{2,}|(filter|notch) off|spo 2(?= pleth)|(?<=pleth )spo 2)\b"
)
# What may stand beside a colour without making it something other than a PPG.
_LIGHT = (
    "ppg|pleth|led|raw|adc|counts?|cnt|val|values?|data|sig|signal|samples?|ch|chan|channel|light"
    "|sensor|bits?|reading|buffer|pd|nm|max|afe|optical|intensity|level|cal"
)
_RED, _INFRARED, _GREEN = "red", "ir|nir|infra ?red", "green|grn"


def _among(words: str) -> str:
    return rf"(.* )?({words})( .*)?"


def _light(colour: str) -> str:
    beside = rf"({_LIGHT}|\d+)"
    return rf"({beside} ?)*({colour})( ?{beside})*|(?=.*\b(ppg|pleth)\b){_among(colour)}"


# The names that mean a role beyond doubt, in order of preference. They fit a plain name.
_USUAL = {
    "ecg": (r"(.* )?(ecg|ekg)\d*( .*)?|(lead )?(ii|mlii)", r"(lead )?(i|iii|av[rlf]|v\d?|mcl\d?)"),
    "bcg": (r"(.* )?bcg\d*( .*)?",),
    "red": (r"((ppg|pleth|led|raw) ?)?red( ?(ppg|pleth|led|raw))?",),
    "ir": (r"((ppg|pleth|led|raw) ?)?(ir|infra ?red)( ?(ppg|pleth|led|raw))?",),
    "abp": (r"(abp|art|arterial( blood)? pressure)\d*( mmhg)?",),
    "ppg": (r"(.* )?(ppg|pleth|bvp)\d*( .*)?",),
}
# Those that come next. They fit a name's words.
_LIKELY = {
    "ecg": (
        _among("ecg|ekg|electrocardiogra(m|ph|phy)|lead (ii|2)"),
        r"lead (i|iii|1|3)",
        _among("exg"),
    ),
    "bcg": (_among("bcg|ballistocardiogra(m|ph|phy)"),),
    "red": (_light(_RED),),
    "ir": (_light(_INFRARED),),
    "abp": (),
    "ppg": (_among("ppg|pleth(ysmo[a-z]*)?|bvp|ppu|blood volume pulse"), _light(_GREEN)),
}
_PULSE = r"((finger|ear|raw) )?(pulse|cardiac)( ?(wave|waveform|signal|sensor|raw))?"
_JUST_A_SIGNAL = rf"(raw ?)?({_SIGNALS}|{_RED}|{_INFRARED}|(lead |ml)?ii)( ?raw)? ?\d*"
_LONGEST = 120
_ACCELEROMETER = r"acc(?:el(?:ero(?:meter)?|erations?)?|l)?|adxl"
# Other sensors with axes, and what is worked out from an acceleration.
_NO_ACCELERATION = re.compile(
    r"gyr[a-z]*|mag[a-z]*|ang[a-z]*|rot[a-z]*|dps|deg|rad|[uμ]t|gauss|gravity|norm|rms|std|mean"
    r"|var|min|bias|offset|jerk|accuracy"
)

_PLAIN_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "\N{GREEK SMALL LETTER MU}s", "usec", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
TIME_UNITS = {
    **_PLAIN_UNITS,
    **dict.fromkeys(("msecs", "milli", "millisec", "millisecond"), 1e-3),
    **dict.fromkeys(("usecs", "micro", "micros", "microsec", "microsecond"), 1e-6),
    **dict.fromkeys(("nsec", "nano", "nanos", "nanosec", "nanosecond"), 1e-9),
}
_PLAIN_TIME = {"t", "time", "times", "timestamp", "timestamps", "elapsed", "in"}

LIKELY, POSSIBLE = 10, 20
"""The ranks from which a name is less than usual, and from which it is a last resort."""


def plain_name(name: str) -> str:
    """A name in lower case, without a bracketed unit or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*", "", name.casefold())))


def seconds_per_unit(name: str) -> float | None:
    """The unit of a column named just as time, seconds if it names none; None for any other."""
    found = set(re.findall(r"[^\W_]+", name.casefold()))
    units = found & _PLAIN_UNITS.keys()
    if found <= {"in"} or len(units) > 1 or found - units - _PLAIN_TIME:
        return None
    return _PLAIN_UNITS[units.pop()] if units else 1.0


def is_just_a_signal(name: str) -> bool:
    """Such as ``ECG2 [mV]``, which cannot be a counter or a flag whatever it holds."""
    return bool(re.fullmatch(_JUST_A_SIGNAL, plain_name(name)))


def words(name: str) -> list[str]:
    """In lower case. ``ecgRaw2``, ``ECGRAW2`` and ``ecg (raw, 2)`` have the same three."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name)
    spaced = re.sub(f"({_SIGNALS})", r" \1 ", spaced.casefold())
    return re.findall(r"\d+|[^\W\d_]+", spaced)


def rank(name: str, role: str) -> int | None:
    """How well a name fits a role, where 0 is best. None if it does not."""
    bare = words(re.sub(r"[(\[].*", "", name))
    # Brackets also hold a channel's settings, as in `ECG (gain 6)`.
    is_other = re.search(r"(?i)[(\[] *(bpm|beats.min|leads?.?off|quality|status)", name)
    if is_other or _names_no_signal(bare):
        return None
    # A device may put its own name before every channel's, as in `ECG_unit_Accel_X`.
    if role != "bcg" and (own := axis(name)) and own.sensor:
        return None
    for place, pattern in enumerate(_USUAL[role]):
        if re.fullmatch(pattern, plain_name(name)):
            return place
    if len(name) > _LONGEST or _names_no_signal(words(name)):
        return None
    # A number is one word however long it is, or a pattern could split it in countless ways.
    forms = [re.sub(r"\d{2,}", "0", " ".join(each)) for each in (bare, words(name))]
    for place, pattern in enumerate(_LIKELY[role], LIKELY):
        if any(re.fullmatch(pattern, form) for form in forms):
            return place
    return POSSIBLE if role == "ppg" and re.fullmatch(_PULSE, forms[0]) else None


class Axis(NamedTuple):
    """``sensor`` is the rest of its name, which a bare letter lacks. ``label`` is x, 1 or such."""

    sensor: str
    label: str


def axis(name: str) -> Axis | None:
    """The axis of an accelerometer that a name stands for."""
    if len(name) > _LONGEST or _names_no_signal(words(re.sub(r"[(\[].*", "", name))):
        return None
    if is_other_motion(name):
        return None
    # Brackets that hold no axis hold a unit or a setting.
    kept = re.sub(r"(?i)[(\[](?!\d[)\]]|[^)\]]*(acc|\b[xyz]\b)).*", "", name)
    text = re.sub(r"\b(ch|channel) \d+ (?=.*\b[xyz]\b)|axis", "", " ".join(words(kept)))
    text = re.sub(rf"\b([xyz]?)(?:{_ACCELEROMETER})([xyz]?)\b", r"\1 acc \2", text)
    text = re.sub(r"\b(?:a ?|g ?f ?)([xyz])\b", r"acc \1", text)
    own = text.split()
    if "acc" not in own:
        bare = re.fullmatch(r"([xyz])( (m?g|raw))?", " ".join(own))
        return Axis("", bare[1]) if bare else None
    places = [at for at, word in enumerate(own) if word in ("x", "y", "z")]
    places = places or [at for at, word in enumerate(own) if word.isdigit() and "acc" in own[:at]]
    if not places:
        return None
    label = own.pop(places[-1])
    return Axis(" ".join(own), label)


def is_other_motion(name: str) -> bool:
    return any(map(_NO_ACCELERATION.fullmatch, words(name)))


def is_acceleration(name: str) -> bool:
    """Whether it plainly names an accelerometer, or one of its axes."""
    return is_accelerometer(name) or bool((own := axis(name)) and own.sensor)


def is_accelerometer(name: str) -> bool:
    """Whether it names the sensor and no axis, as OpenSignals does for each of the three."""
    return bool(re.fullmatch(rf"{_ACCELEROMETER}|xyz", plain_name(name)))


def _names_no_signal(own: list[str]) -> bool:
    return any(map(_NO_SIGNAL.fullmatch, _SETTING.sub("", " ".join(own)).split()))


def usual_role(name: str) -> str | None:
    """The first that a channel of this name could have."""
    return next((role for role in _USUAL if rank(name, role) not in (None, POSSIBLE)), None)
