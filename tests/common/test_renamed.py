"""The import paths and names of earlier releases still work."""

import subprocess
import sys
from datetime import date
from decimal import Decimal
from importlib import import_module
from operator import attrgetter

import pytest

from billing.models import UsageRecord
from billing.runs.draft_invoices import DraftInvoice
from common.renamed import MOVED
from tariffs.keys import PriceKey
from tests import pure
from tests.manual import ROOT


def at(place):
    module, _, name = place.partition(":")
    return attrgetter(name)(import_module(module)) if name else import_module(module)


@pytest.mark.parametrize("old", [old for old in MOVED if "." not in old.partition(":")[2]])
def test_an_old_place_gives_the_very_thing_that_is_at_the_new_one(old):
    assert at(old) is at(MOVED[old])


def test_a_moved_module_keeps_its_own_name():
    from orders import facts

    assert (facts.__name__, facts.__spec__.name) == ("orders.timeline.facts", "orders.timeline.facts")


def test_a_name_that_never_existed_is_still_missing():
    with pytest.raises(ImportError, match="cannot import name 'Ledgers'"):
        from billing.due import Ledgers  # noqa: F401


def test_a_renamed_field_is_passed_read_and_set_by_either_name():
    draft = DraftInvoice("A1", "Example Co", None, None, None, [], [], 0, obstacle="No price")
    assert (draft.obstacle, draft.error) == ("No price", "No price")
    draft.obstacle = ""
    assert draft.error == ""


def test_old_names_work_as_a_programs_first_import_and_pure_ones_need_no_django():
    program = (
        "from billing.due import Books; from orders.outlook import Offer; import tariffs.provisions, sys;"
        "print(Books.__name__, Offer.__name__, tariffs.provisions.leaving.__name__, 'django' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["BillingInputs", "TermOffer", "tariffs.provisions.termination", "False"]


def test_the_grid_form_of_format_1_still_reads_what_was_typed():
    from tariffs.admin.grid import GridForm

    tariff = pure.tariff("ok-access-advantage")
    form = GridForm({"transport@0": "510"}, tariff, tariff, date(2026, 1, 1), "monthly")
    assert form.is_valid()
    assert form.typed()[PriceKey("transport", "", 0)] == {"monthly": Decimal(510)}
    cells = {cell.key: cell for *_, cells in form.rows() for cell in cells if cell}
    assert cells[PriceKey("transport", "", 0)].published == 500


def test_a_usage_record_still_displays_its_type():
    assert [UsageRecord(type=code).get_type_display() for code in ("trace", "data-gb")] == ["Trace", "data-gb"]
