import pytest

from accounts.models import Account, User

AWKWARD = ['a"b', "c,d", "{e}", "f\\g", "h\ni", "Ünal", "NULL", "%s"]


@pytest.mark.parametrize("name", AWKWARD)
def test_among_matches_any_text_exactly(db, name):
    User.objects.bulk_create(User(email=f"u{n}@example.com", name=text) for n, text in enumerate(AWKWARD))
    assert [user.name for user in User.objects.filter(name__among={name, "nobody"})] == [name]


def test_among_takes_no_ids_very_many_or_a_query(carrier):
    ids = Account.objects.values_list("pk", flat=True)
    many = range(ids[0], ids[0] + 100_000)
    assert [Account.objects.filter(pk__among=wanted).count() for wanted in ([], many, ids)] == [0, 1, 1]
