import pytest
from django.core.management import CommandError

from orders.models import Item, Service, Term

LINE = ("basic-rate-interface", "flat-b-channel")


@pytest.mark.parametrize(
    ("offering", "items", "columns", "error"),
    [
        ("mo-digline", LINE, {}, "column offering: .*Did you mean mo-digiline"),
        ("mo-digiline", LINE, {"account": "A9"}, "column account: There is no account A9"),
        ("mo-digiline", [*LINE, "caler-id"], {}, "line 4, column element: .*Did you mean caller-id"),
        ("mo-digiline", [*LINE, "move"], {}, "A service cannot hold it"),
        ("mo-digiline", [*LINE, "flat-b-channel"], {}, "line 4, column element: .* on line 3"),
        ("mo-digiline", [*LINE, "caller-id x0"], {}, "column quantity"),
        ("mo-digiline", [*LINE, "delayed-ringing"], {}, r"Delayed ringing needs .* \(L.3\)"),
        ("mo-digiline", LINE, {"term_months": 36}, "terms of 0, 12 or 24 months"),
        ("mo-digiline", LINE, {"term_months": 12, "term_start": "2011-12-31"}, "column term_start"),
        ("mo-digiline", ["basic-rate-interface @-5", LINE[1]], {"term_months": 12}, "other sign"),
        ("ok-csme", ["connection"], {}, "column variant: .*10m, 100m or 1g"),
        ("ar-selectvideo", ["ZSWZD"], {}, "stands for control-link/option-1 or control-link/emg"),
        ("ar-selectvideo", ["ZCE", "control-link/emg"], {}, "stands for calling-line-id or calling-line-id/emg"),
        ("ok-selectvideo", ["control-link/option-3"], {}, "not sold on these terms"),
        ("ok-intellinumber", ["number", "trade-area"], {"minimum_calls": 5}, "belongs to a term"),
        ("ok-intellinumber", ["number", "trade-area"], {"term_months": 12, "discount_rate": 12}, "Write 12% as"),
    ],
)
def test_a_bad_service_is_refused_with_its_cause(carrier, offering, items, columns, error):
    with pytest.raises(CommandError, match=error):
        carrier.service(offering, *items, **columns)
    assert not Service.objects.exists()


def test_rows_of_one_service_must_agree(carrier):
    rows = [{"offering": "mo-digiline", "items": [element], "site": element} for element in LINE]
    with pytest.raises(CommandError, match=r"line 3, column site: .* line 2 says"):
        carrier.services(rows, "2026-01-01")


def test_usocs_and_terms_as_people_write_them(carrier):
    content = """Account,Service,Offering,Site,In Service,Element,Variant,Term
        a1,s1,AR-SelectVideo,Hall,1/1/2012,/ZSW3D/,,3 Year
        a1,s2,ar selectvideo,Hall,1/1/2012,zswzd,EMG,Month-to-Month
        a1,s2,ar selectvideo,Hall,1/1/2012,Link Extension,emg,MTM"""
    carrier.run("import_services", carrier.file(content), "--bill-from", "2012-01-01")
    assert list(Item.objects.order_by("pk").values_list("service__code", "element__code", "variant")) == [
        ("S1", "control-link", "option-3"),
        ("S2", "control-link", "emg"),
        ("S2", "link-extension", ""),
    ]
    assert Term.objects.get().months == 36


def test_a_known_service_is_passed_over_unless_it_differs(carrier):
    signed = ("basic-rate-interface @40", LINE[1])
    carrier.service("mo-digiline", *signed, term_months=24)
    assert "already known: 1" in carrier.service("mo-digiline", *signed, term_months=24)
    assert (Service.history.count(), Term.history.count()) == (1, 1)
    with pytest.raises(CommandError, match="differs in its term and items"):
        carrier.service("mo-digiline", *LINE, "caller-id", term_months=24)


def test_a_signed_rate_that_no_lock_covers_is_pointed_out(carrier):
    carrier.service("mo-digiline", LINE[0], "flat-b-channel @20", term_months=12, term_start="2026-01-01")
    assert "line 3, column signed_rate: No term locks flat-b-channel" in carrier.remarks
    carrier.bill("2026-01-01")
    assert carrier.invoice_totals() == [45.50 + 334]


def test_queries_do_not_grow_with_the_file(carrier, django_assert_max_num_queries):
    rows = [{"service": f"S{n}", "offering": "mo-digiline", "term_months": 12, "items": LINE} for n in range(200)]
    with django_assert_max_num_queries(40):
        carrier.services(rows, "2026-01-01")
    assert Service.objects.count() == Service.history.count() == 200


def test_the_rows_of_a_service_need_not_be_together(carrier, monkeypatch):
    monkeypatch.setattr("common.tables.reader.ROWS_PER_BATCH", 2)
    usual = {"account": "A1", "offering": "ok-access-advantage", "site": "Main St", "in_service": "2012-01-01"}
    rows = [
        usual | {"service": f"S{n}", "element": element} for element in ("voice-line", "transport") for n in range(3)
    ]
    assert "Services added: 3; items added: 6" in carrier.load("import_services", rows, "--bill-from", "2026-01-01")
    carrier.bill("2026-01-01")
    assert carrier.invoice_totals() == [3 * (500 + 25)]
