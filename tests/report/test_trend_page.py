"""A synthetic wearer's trend in a real browser."""

import json
from datetime import date, timedelta

import numpy as np
from selenium.webdriver.common.by import By

from auricle.sim import trend


def test_ninety_days(browser, tmp_path):
    rng = np.random.default_rng(0)
    for day in (each for each in range(90) if each % 7 != 3):
        vitals = {"heart_rate_bpm": rng.normal(60 + max(day - 70, 0), 2), "pat_ms": 260 + day}
        window = {"start_s": 0, "end_s": 600, "flags": [], "confident": True, "trusted": True}
        result = {"format": 1, "source": "r", "synthetic": True, "windows": [window | vitals]}
        (tmp_path / f"{date(2027, 1, 1) + timedelta(day)}.result.json").write_text(
            json.dumps(result)
        )
    (tmp_path / "<img src=x>.result.json").write_text("{")
    found = trend(tmp_path, out=tmp_path)
    browser.get((tmp_path / "trend.html").as_uri())

    def find(selector):
        return browser.find_elements(By.CSS_SELECTOR, selector)

    assert [line for line in browser.get_log("browser") if line["level"] == "SEVERE"] == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert "makes no diagnosis" in find("body")[0].text
    assert [each.text for each in find("h2")] == ["Resting heart rate", "PAT", "Left out"]
    assert find("#left-out")[0].text.startswith("<img src=x>.result.json: it is damaged")
    (mark,) = found["marks"]
    assert "2027-03-13" < mark["from"] <= "2027-03-22"
    assert f"from {mark['from']} to 2027-03-31" in find("#marks")[0].text
    rings = sum(day["heart_rate_bpm_mark"] for day in found["days"])
    assert len(find("#heart_rate_bpm .scatterlayer .point")) == 77 + rings
    assert len(find("#pat_ms .scatterlayer .point")) == 77
    assert find("#heart_rate_bpm .js-fill")[0].size["height"] > 10
