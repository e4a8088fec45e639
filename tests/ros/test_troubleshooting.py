"""The troubleshooting page keeps up with the reasons that a node can give."""

import re

from harness import ROOT
from platoon_agreement.msg import ServiceLevel


def test_every_reason_has_a_row_with_its_code_a_meaning_and_a_remedy():
    page = (ROOT / "docs" / "troubleshooting.md").read_text()
    rows = re.findall(r"^\| (\d+) \| `(\w+)` \| [^|]{3,} \| [^|]{3,} \|$", page, re.MULTILINE)
    constants = [name for name in dir(ServiceLevel) if name.startswith("REASON_")]
    reasons = sorted((getattr(ServiceLevel, name), name) for name in constants)
    assert len(reasons) > 20
    assert [(int(code), f"REASON_{name}") for code, name in rows] == reasons
