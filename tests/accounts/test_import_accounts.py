import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from accounts.models import Account, User


def test_values_are_tidied_and_blanks_take_defaults(carrier):
    carrier.accounts(
        {"account": "b2", "email": "Pay@Example.com", "class": "Residence", "tags": "PSAP, medical", "cycle_day": 28},
        {"account": "B3"},
    )
    assert list(Account.objects.values_list("code", "email", "customer_class", "tags", "cycle_day"))[1:] == [
        ("B2", "pay@example.com", "residence", "medical psap", 28),
        ("B3", "billing@example.com", "business", "", 1),
    ]


def test_a_repeat_changes_nothing(carrier):
    assert "unchanged: 1" in carrier.accounts({})
    assert Account.history.count() == 1


def test_an_update_keeps_absent_columns_and_names_who_and_why(carrier):
    User.objects.create_superuser("clerk@example.com")
    carrier.accounts({"tags": "psap"})
    file = carrier.file("account,name,email\nA1,New Name,billing@example.com", "march.csv")
    carrier.run("import_accounts", file, "--user", "clerk@example.com")
    latest, _, first = Account.history.all()
    assert (latest.name, latest.tags, latest.history_user.email) == ("New Name", "psap", "clerk@example.com")
    assert "march.csv" in latest.history_change_reason
    assert first.history_user.name == "Operator"


def test_every_bad_row_is_named_and_nothing_is_stored(carrier):
    with pytest.raises(CommandError) as caught:
        carrier.accounts(
            {"account": "B1"},
            {"account": "B2", "email": "nobody", "cycle_day": 29},
            {"account": "B1", "name": "Another"},
            {"account": "1.23E+11"},
        )
    places = [line.split(":")[0].strip() for line in str(caught.value).splitlines()[1:]]
    assert places == [
        "line 3, column cycle_day",
        "line 3, column email",
        "line 4, column account",
        "line 5, column account",
    ]
    assert Account.objects.count() == 1


def test_a_dry_run_stores_nothing(carrier):
    file = carrier.file("account,name,email\nB1,Other,other@example.com")
    assert "added: 1" in carrier.run("import_accounts", file, "--dry-run")
    assert Account.objects.count() == 1


def test_the_first_invoice_fixes_the_cycle_day(carrier):
    carrier.accounts({"cycle_day": 5})
    carrier.service("ok-access-advantage", "transport")
    carrier.bill("2026-01-05")
    with pytest.raises(CommandError, match="invoiced with cycle day 5"):
        carrier.accounts({"cycle_day": 6})


def test_a_missing_file(carrier):
    with pytest.raises(CommandError, match="cannot be read: No such file"):
        carrier.run("import_accounts", carrier.folder / "absent.csv")


def test_an_upload_is_previewed_and_then_imported(staff):
    url = "/admin/accounts/account/import/"
    bad = staff.post(url, {"file": SimpleUploadedFile("a.csv", b"account,name,email\nB1,Other,x")})
    assert "is not an email address" in bad.text
    preview = staff.post(url, {"file": SimpleUploadedFile("a.csv", b"account,name,email\nB1,Other,b@example.com")})
    assert "added: 1" in preview.text
    assert Account.objects.count() == 1
    staff.post(url, {"upload": preview.context["form"]["upload"].value(), "confirm": ""})
    assert Account.history.get(code="B1").history_user.email == "staff@example.com"
