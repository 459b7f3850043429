"""The report in a real browser."""

from dataclasses import replace

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

from auricle.analysis.run import replay
from auricle.report.result_files import save
from auricle.sim import run

SIGNALS = "document.querySelector('#signals > div')"


def show(browser, result, folder):
    browser.get(save(result, result.as_dict(), folder, "r")[-1].as_uri())
    assert [line for line in browser.get_log("browser") if line["level"] == "SEVERE"] == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    return lambda selector: browser.find_elements(By.CSS_SELECTOR, selector)


def test_a_walk(browser, tmp_path):
    result = run(manoeuvre="walk", core="monitor", engine="golden")
    find, report = show(browser, result, tmp_path), result.as_dict()
    assert "Nothing here is clinical evidence" in find("body")[0].text
    tiles = [tile.text.splitlines() for tile in find("#vitals div")]
    assert tiles[0][:2] == ["Heart rate", f"{report['summary']['heart_rate_bpm']:.1f} bpm"]
    assert "mmHg" not in find("body")[0].text
    legend = [each.text for each in find("#trends > div:first-child .legendtext")]
    assert legend == ["Golden model", "Floating point", "Truth"]
    assert [text.text for text in find("#beats .textpoint")] == list("HIJKL")
    assert len(find("#agreement > div:first-child .scatterlayer .point")) == 4
    assert len(find("#windows tr.untrusted")) == 3
    walking = report["windows"][2]["start_s"], report["windows"][4]["end_s"]
    shaded = browser.execute_script(f"return {SIGNALS}.layout.shapes.map(s => [s.x0, s.x1])")
    assert shaded == [list(walking)]

    def shown_s():
        return browser.execute_script(f"return {SIGNALS}.layout.xaxis.range")

    def marks():
        return len(find("#signals .subplot.xy .scatterlayer .point"))

    assert (shown_s(), marks()) == ([0, 10], len(report["r_peaks_s"]))
    area = find("#signals .xy .nsewdrag")[0]
    drag = webdriver.ActionChains(browser).move_to_element(area).click_and_hold()
    drag.move_by_offset(area.size["width"] // 5, 0).release().perform()
    assert shown_s() == pytest.approx([5, 7], abs=0.1)
    find("#windows tr.untrusted")[0].click()
    assert shown_s() == [walking[0], report["windows"][2]["end_s"]]
    assert browser.execute_script(f"return {SIGNALS}.layout.yaxis2.range[1]") > 500


def test_names_stay_text_and_one_sensor_will_do(browser, short_recording, tmp_path):
    name = "<img src=x onerror=alert(1)>{{7*7}}"
    ecg = replace(short_recording.channels[0], name=f"</script>{name}")
    recording = replace(short_recording, name=f"{name}.csv", channels=(ecg,), synthetic=False)
    find = show(browser, replay(recording, ecg=0, engine="golden"), tmp_path)
    assert (find("h1")[0].text, find("img")) == (recording.name, [])
    assert ecg.name in find("p")[0].text
    assert [len(find(f"#{part} .js-plotly-plot")) for part in ("signals", "trends")] == [1, 3]
    assert len(find("#intervals .js-plotly-plot")) == 1
    browser.set_window_size(420, 800)
    browser.refresh()
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    browser.set_window_size(1300, 1000)


def test_the_hubs_rates(browser, tmp_path):
    result = run(manoeuvre="run", core="hub", engine="golden")
    find, rates = show(browser, result, tmp_path), result.as_dict()["rates"]
    assert len(find("#rates .hm image")) == 1
    assert find("#rates .legendtext")[0].text == "Truth"
    assert len(find("#rates .scatterlayer .point")) == sum(bool(rate["bpm"]) for rate in rates)
    sure = sum(rate["confident"] for rate in rates)
    assert f"{sure} of {len(rates)} are confident" in find("body")[0].text
