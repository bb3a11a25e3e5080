"""Undoing the import of a switch's file."""

import itertools

import pytest

from billing.models import UnmatchedCall, UsageRecord, UsageSource
from billing.usage import unmatched
from common.models import ImportRecord
from orders.models import Service, TelephoneNumber
from tests.billing.undoing.steps import as_printed, latest, undo
from tests.billing.usage.switch_files import OURS, STRANGER, asterisk, read


@pytest.fixture
def video(carrier):
    carrier.service("ok-selectvideo", "control-link/option-1", numbers=OURS)
    return carrier


def lengths():
    return list(UsageRecord.objects.filter(voiding=None).values_list("seconds", flat=True))


def test_calls_with_no_service_go_and_so_do_those_that_have_found_one(video):
    read(video, asterisk(call=1, src="9185550100"))
    read(video, asterisk(call=2, src=STRANGER) + asterisk(call=3, src="9185550177"))
    TelephoneNumber.objects.create(number=STRANGER, service=Service.objects.get())
    unmatched.match_waiting_calls()
    assert "with no service removed: 1" in undo(video, "usage", "--dry-run")
    assert (lengths(), UnmatchedCall.objects.count()) == ([600], 2)
    assert "with no service removed: 1" in undo(video, "usage")
    assert (lengths(), UnmatchedCall.objects.get().number) == ([], "9185550100")


@pytest.mark.parametrize("order", list(itertools.permutations([1, 2, 3])))
def test_a_call_that_grew_is_as_the_latest_import_that_stands_left_it(video, order):
    rows, imports = "", {}
    for leg in (1, 2, 3):
        rows += asterisk(leg * 700, 600, leg=leg)
        read(video, rows)
        imports[leg] = ImportRecord.objects.latest("pk").pk
        if leg == 2:
            video.bill("2026-02-01")
    printed = as_printed()
    for leg in order:
        video.run("undo_import", imports.pop(leg), "--reason", "The wrong file")
        assert lengths() == ([max(imports) * 600] if imports else [])
    assert as_printed() == printed
    assert "stored: 1" in read(video, rows)
    video.bill("2026-03-01")
    assert str(video.net("2026-01-01")["usage"]) == "1.35"  # 30 minutes at 0.045.


def test_a_call_of_two_files_is_mended_by_undoing_both_as_the_note_says(video):
    read(video, asterisk(0, 6000))
    first = latest("usage")
    read(video, asterisk(6100, 600, leg=2))
    video.run("undo_import", first.pk, "--reason", "Ten times too long")
    assert f"made longer by import {latest('usage').pk}" in video.remarks
    undo(video, "usage")
    read(video, asterisk(0, 600))
    read(video, asterisk(6100, 600, leg=2))
    assert lengths() == [1200]


def test_calls_wait_out_the_undo_of_their_service(video):
    read(video, asterisk())
    read(video, asterisk(700, leg=2))
    undo(video, "services")
    undo(video, "usage")
    read(video, asterisk(7200, call=2))
    assert (lengths(), UnmatchedCall.objects.count()) == ([600], 1)
    video.service("ok-selectvideo", "control-link/option-1", numbers=OURS)
    video.bill("2026-02-01")
    assert str(video.net("2026-01-01")["usage"]) == "0.90"  # 20 minutes at 0.045.


def test_a_call_that_grows_while_its_service_is_undone_is_not_called_known(video):
    read(video, asterisk())
    undo(video, "services")
    grown = asterisk() + asterisk(700, leg=2)
    summary = read(video, grown)
    assert "already known: 0" in summary
    assert "left for a later import, as its service is undone: 1" in summary
    video.service("ok-selectvideo", "control-link/option-1", numbers=OURS)
    assert f"were undone: import {latest('usage').pk}. Import those calls again" in video.remarks
    read(video, grown)
    video.bill("2026-02-01")
    assert str(video.net("2026-01-01")["usage"]) == "0.90"  # 20 minutes at 0.045.

    undo(video, "services")
    video.service("ok-selectvideo", "control-link/option-1", numbers=OURS)
    assert "Import those calls again" not in video.remarks


def test_an_undo_warns_only_of_later_files_from_the_same_switch(video):
    UsageSource.objects.create(name="other", layout="asterisk", time_zone="UTC")
    read(video, asterisk())
    first = latest("usage").pk
    for _ in range(2):
        video.run("import_usage", video.file(asterisk(call=2)), "--source", "other")
    video.run("undo_import", first, "--reason", "Wrong", "--dry-run")
    assert "Later files" not in video.remarks

    UsageSource.objects.filter(name="pbx").update(name="renamed")
    video.run("import_usage", video.file(asterisk()), "--source", "renamed")
    video.run("undo_import", first, "--reason", "Wrong", "--dry-run")
    assert f"{latest('usage').pk}. Any of those rows" in video.remarks
