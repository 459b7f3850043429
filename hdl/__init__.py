"""Amaranth RTL. The names here are public, and docs/amaranth.md describes them."""

from auricle.hdl.common.embedding import embeddable
from auricle.hdl.ecg_digital import top as _ecg_digital
from auricle.hdl.hub import top as _hub
from auricle.hdl.hub.rate_tracker import RateTracker
from auricle.hdl.monitor import top as _monitor
from auricle.hdl.ppg_core import top as _ppg_core
from auricle.hdl.ppg_core.stream_decimator import Decimator
from auricle.hdl.ptt_processor import top as _ptt_processor
from auricle.hdl.ptt_processor.stream_detector import RDetector
from auricle.spec.ecg_digital import EcgParams
from auricle.spec.hub import HubParams
from auricle.spec.monitor import MonitorParams
from auricle.spec.ppg_core import PpgParams
from auricle.spec.ptt_processor import PttParams
from auricle.spec.ptt_processor.extended import PttExtendedParams

EcgDigital = embeddable(_ecg_digital.EcgDigital)
Hub = embeddable(_hub.Hub)
Monitor = embeddable(_monitor.Monitor)
PpgCore = embeddable(_ppg_core.PpgCore)
PttProcessor = embeddable(_ptt_processor.PttProcessor)


__all__ = [
    "Decimator",
    "EcgDigital",
    "EcgParams",
    "Hub",
    "HubParams",
    "Monitor",
    "MonitorParams",
    "PpgCore",
    "PpgParams",
    "PttExtendedParams",
    "PttParams",
    "PttProcessor",
    "RDetector",
    "RateTracker",
]
