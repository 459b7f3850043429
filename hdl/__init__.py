"""Amaranth RTL. The names here are public, and docs/amaranth.md describes them."""

from auricle.hdl.ecg_digital.top import EcgDigital
from auricle.hdl.hub.rate_tracker import RateTracker
from auricle.hdl.hub.top import Hub
from auricle.hdl.monitor.top import Monitor
from auricle.hdl.ppg_core.stream_decimator import Decimator
from auricle.hdl.ppg_core.top import PpgCore
from auricle.hdl.ptt_processor.stream_detector import RDetector
from auricle.hdl.ptt_processor.top import PttProcessor
from auricle.spec.ecg_digital import EcgParams
from auricle.spec.hub import HubParams
from auricle.spec.monitor import MonitorParams
from auricle.spec.ppg_core import PpgParams
from auricle.spec.ptt_processor import PttParams
from auricle.spec.ptt_processor.extended import PttExtendedParams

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
