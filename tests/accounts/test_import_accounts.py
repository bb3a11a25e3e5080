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


PAT = {"account": "00123", "name": "Pat Example", "class": "residence", "tags": "medical", "cycle_day": 15}
BLANKS = "account,name,email,class,tags,cycle_day\n00123,Pat Example,pat.new@example.com,,,"


def pat():
    return Account.objects.values_list("email", "customer_class", "tags", "cycle_day").get(code="00123")


def test_a_blank_keeps_a_value_if_asked_and_otherwise_each_reset_is_named(carrier):
    carrier.accounts(PAT)
    carrier.run("import_accounts", carrier.file(BLANKS), "--keep-blank")
    assert pat() == ("pat.new@example.com", "residence", "medical", 15)
    with pytest.raises(CommandError, match="1 problem:\n  line 3, column email: A value is required"):
        carrier.run("import_accounts", carrier.file("account,name,email\n00123,,\nB1,New,"), "--keep-blank")

    assert "reset 3 values, in class, tags and cycle_day" in carrier.run("import_accounts", carrier.file(BLANKS))
    assert pat() == ("pat.new@example.com", "business", "", 1)
    for change in ("residence to business", "medical to none", "15 to 1"):
        assert f"resets 00123 from {change}." in carrier.remarks


def test_a_code_that_differs_only_in_its_zeros_is_refused_unless_the_file_has_both(carrier):
    carrier.accounts(PAT, {"account": "456"})
    with pytest.raises(
        CommandError, match=r"(?s)123 looks like 00123 without.*0456 looks like 456, which.*456.0 looks"
    ):
        carrier.accounts({"account": "123"}, {"account": "0456"}, {"account": "456.0"})
    assert "added: 1" in carrier.accounts(PAT, {"account": "123"})
    assert "unchanged: 1" in carrier.accounts({"account": "123"})


def test_a_list_with_no_codes_gets_them_once(carrier):
    carrier.accounts({"account": "C100001", "name": "Taken", "email": "taken@example.com"})
    rows = [
        "First Name,Last Name,Company,Email",
        "Pat,Example,,pat@example.com",
        "Lee,Example,Lee's Pizza,pat@example.com",
        "Sam,Example,EXAMPLE CO,Billing@example.com",
    ]
    file = carrier.file("\n".join(rows), "list.csv")
    with pytest.raises(CommandError, match="column account: The header lacks"):
        carrier.run("import_accounts", file)
    assert "run from C100002 to C100003" in carrier.run("import_accounts", file, "--assign-codes")
    exported = [(row["account"], row["name"]) for row in carrier.export("export_accounts")]
    assert exported == [
        ("A1", "EXAMPLE CO"),
        ("C100001", "Taken"),
        ("C100002", "Pat Example"),
        ("C100003", "Lee's Pizza"),
    ]

    carrier.accounts({"account": "C100002", "name": "Pat Married", "email": "new@example.com"})
    assert "added: 0" in carrier.run("import_accounts", file, "--assign-codes")
    carrier.run("import_accounts", carrier.file("name,email\nTaken,other@example.com"), "--assign-codes")
    assert "gets the new account C100004, though C100001 has that name or email" in carrier.remarks

    carrier.accounts({"account": "A2"})
    with pytest.raises(CommandError, match="A1 and A2 have this name and email"):
        carrier.run("import_accounts", file, "--assign-codes")
