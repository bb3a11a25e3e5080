import io

import pytest
from django.core.cache import cache
from django.core.management import call_command
from hypothesis import HealthCheck, settings

from accounts.models import User
from tariffs.models import Offering
from tests.carrier import Carrier

settings.register_profile("project", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("project")


def load_guidebooks():
    call_command("load_guidebooks", stdout=io.StringIO())


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        load_guidebooks()


@pytest.fixture
def carrier(db, tmp_path):
    """A carrier with the bundled tariff and one business account, A1."""
    cache.clear()
    if not Offering.objects.exists():  # A test that commits leaves the database empty.
        load_guidebooks()
    carrier = Carrier(tmp_path)
    carrier.accounts({})
    return carrier


@pytest.fixture
def staff(client, carrier):
    client.force_login(User.objects.create_superuser("staff@example.com"))
    return client
