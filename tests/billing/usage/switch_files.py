"""Writes rows as switches do. Times are given in seconds after `NINE`, in UTC."""

import hashlib
from datetime import datetime, timedelta

from billing.models import UsageSource

NINE = datetime.fromisoformat("2026-01-05 15:00:00")  # Nine in the morning in Oklahoma.
OURS, ROUTED, STRANGER, LOCAL = "4055550101", "4055550150", "4055550199", "4055550160"
FREEPBX_HEADER = (
    "calldate,clid,src,dst,dcontext,channel,dstchannel,lastapp,lastdata,duration,billsec,disposition,amaflags,"
    "accountcode,uniqueid,userfield,did,cnum,cnam,outbound_cnum,outbound_cnam,dst_cnam,recordingfile,linkedid,"
    "peeraccount,sequence\n"
)


def at(seconds):
    return str(NINE + timedelta(seconds=seconds))


def quoted(cells):
    return ",".join(f'"{cell}"' for cell in cells) + "\n"


def asterisk(answer=0, seconds=600, *, call=1, leg=1, src=OURS, dst=LOCAL, width=18, **more):
    """A row of `cdr_csv` that rang for five seconds."""
    cells = ["", src, dst, "out", more.get("name", "Pat"), more.get("channel", f"PJSIP/a-{call:08x}"), f"PJSIP/b-{leg}"]
    cells += ["Dial", "PJSIP/b,30", at(answer - 5), at(answer), at(answer + seconds), seconds + 5, seconds]
    cells += [more.get("outcome", "ANSWERED"), more.get("flags", "DOCUMENTATION")]
    cells += [more.get("uniqueid", f"1767625200.{call}"), "", "", f"1767625200.{call}", leg]
    return quoted(cells[:width])


def freeswitch(uuid="u1", *, answered=True, name="Pat"):
    cells = [name, f"+1{OURS}", LOCAL, "default", at(-5), at(0) if answered else "", at(600), 605, 600 * answered]
    return quoted([*cells, "NORMAL_CLEARING", uuid, "", "", "PCMU", "PCMU"])


def freepbx(answer=0, seconds=600, *, call=1, src=OURS, dst=LOCAL, did="", outbound="", outcome="ANSWERED", flags=3):
    cells = [f'"{at(answer - 20)}"', '"""Pat"" <201>"', src, dst, "from-internal", f"PJSIP/a-{call:08x}", "PJSIP/b-1"]
    cells += ["Dial", '"PJSIP/b,300"', seconds + 20, seconds, outcome, flags, "", f"1767625200.{call}", "", did, src]
    return ",".join(map(str, [*cells, "Pat", outbound, "", "", "", f"1767625200.{call}", "", 7])) + "\n"


def source(layout="asterisk", **settings):
    return UsageSource.objects.update_or_create(
        name="pbx", defaults={"layout": layout, "time_zone": "UTC", **settings}
    )[0]


def read(carrier, content, *options):
    """Import a file from the source `pbx`, which is Asterisk unless a test has made it otherwise."""
    UsageSource.objects.get_or_create(name="pbx", defaults={"layout": "asterisk", "time_zone": "UTC"})
    return carrier.run("import_usage", carrier.file(content), "--source", "pbx", *options)


def first_release_reference(source_id, row, inbound=False):
    """The id under which the first release stored one row of `cdr_csv`: by both channels, the start and uniqueid."""
    cells = row.strip()[1:-1].split('","')
    identity = "|".join(cells[index] for index in (5, 6, 9, 16) if index < len(cells))
    return f"{source_id}:" + hashlib.blake2b(f"{inbound}|{identity}".encode(), digest_size=16).hexdigest()
