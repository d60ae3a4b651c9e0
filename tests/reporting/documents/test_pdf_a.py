"""PDF/A-3b by veraPDF, where that is installed. tests/reporting checks the main rules anywhere."""

import json
import shutil
import subprocess

import pypdf
import pytest
from PIL import Image

from harness import BEARINGS, DATA, qcplan

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle r="9" opacity=".5"/></svg>'


@pytest.mark.skipif(not shutil.which("verapdf"), reason="veraPDF is not installed")
def test_every_sort_of_report_is_valid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    logos = {"cmyk.jpg": "CMYK", "deep.png": "I;16", "clear.png": "RGBA", "indexed.png": "P"}
    for name, mode in logos.items():
        Image.new(mode, (40, 20)).save(name)
    (tmp_path / "logo.svg").write_text(SVG)
    (tmp_path / "résultats.csv").write_text("serial,result\nA,fail\nB,pass\n")
    qcplan("design --rql 5% --save plan.json")
    commands = [
        *(f"report {path}" for path in sorted((DATA / "plans").glob("format-2-*.json"))),
        *(f"report plan.json --logo {logo}" for logo in (*logos, "logo.svg")),
        "judge plan.json --data résultats.csv --lot 'מסב 7 (B)' --log lots.db",
        "lots lots.db",
        f"fit {BEARINGS} --dist weibull",
        "table --dist exponential",
    ]
    for number, command in enumerate(commands):
        assert qcplan(f"{command} --pdf {number}.pdf").code in (0, 3)
    plain = pypdf.PdfWriter()
    plain.add_blank_page(100, 100)
    plain.write("plain.pdf")
    run = ["verapdf", "--flavour", "3b", "--format", "json", "."]
    jobs = json.loads(subprocess.run(run, capture_output=True, text=True).stdout)["report"]["jobs"]
    faults = {
        job["itemDetails"]["name"].rpartition("/")[2]: result["details"]["ruleSummaries"]
        for job in jobs
        for result in job["validationResult"]
        if not result["compliant"]
    }
    assert faults.pop("plain.pdf")
    assert (len(jobs), faults) == (len(commands) + 1, {})
