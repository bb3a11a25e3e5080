"""Damaged files and odd numbers give results or clear refusals, and nothing else."""

import io
import random
import re

import pytest

from billing.models import UsageSource
from billing.usage._joining import whole_calls
from billing.usage.other_switches import CallTable
from billing.usage.switches import CallFile
from common.tables.problems import BadFile
from tests.billing.usage.switch_files import FREEPBX_HEADER, LOCAL, OURS, asterisk, at, freepbx, freeswitch, quoted

CUSTOM = ["Pat", OURS, LOCAL, "out", "SIP/a-1", "SIP/b-1", "Dial", "", at(-5), at(0), at(60), 65, 60, "ANSWERED"]
SAMPLES = {
    "asterisk": asterisk() + asterisk(30, leg=2) + asterisk(call=2, width=16),
    "asterisk-custom": quoted([*CUSTOM, "BILLING", "", "1767625200.1", "", 1]) * 2,
    "freeswitch": freeswitch() + freeswitch("u2", answered=False) + freeswitch("u3", name='Bob"'),
    "freepbx": FREEPBX_HEADER + freepbx() + freepbx(call=2, src="201", outbound=OURS, did=LOCAL),
    "other": f"id,src,dst,start,billsec,status\n1,{OURS},{LOCAL},{at(0)},60,ok\n2,201,9411,{at(9)},0:01:00,\n",
}
PIECES = [
    *'",;\t\r\n\0 -+.:/é²٣\\',
    '","',
    "",
    "9" * 30,
    "x" * 400,
    "1E+99",
    "0001-01-01",
    "+23:59",
    "\ufeff",
    "PK\3\4",
]


def damaged(text, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(text) + 1)
        text = text[:start] + chance.choice(PIECES) + text[start + chance.choice([0, 0, 1, 5, 19, 500]) :]
    content = text.encode(chance.choice(["utf-8", "utf-8", "latin-1", "utf-16"]), "replace")
    return content[: chance.randrange(len(content) + 1)] if chance.random() < 0.2 else content


@pytest.mark.parametrize("layout", UsageSource.Layout.values)
def test_a_damaged_file(layout):
    chance, source = random.Random(layout), UsageSource(layout=layout, time_zone="America/Chicago")
    read = refused = 0
    for _ in range(500):
        content = io.BytesIO(damaged(SAMPLES[layout], chance))
        try:
            file = CallTable(content, source, False, None) if layout == "other" else CallFile(content, source, False)
            rows = file.calls() if layout == "other" else file
            calls = list(whole_calls(row for row in rows if row.answered_at))
            file.raise_problems()
        except BadFile as error:
            refused += 1
            for problem in error.problems:
                assert re.search(r"\w \w.*[.?]$", problem.cause, re.DOTALL), problem
        else:
            read += 1
            for call in calls:
                assert 0 < len(call.id) <= 300
                assert "\0" not in call.id
                assert all(re.fullmatch(r"[ -~]{0,80}", number) for number in (call.caller, call.called))
                assert all(start <= end for start, end in call.spans)
    assert min(read, refused) > 25
