import pytest
from django.utils import timezone

from accounts.models import User
from orders.ordering import lifecycle
from tests.desk import member


@pytest.fixture
def clerk(carrier):
    """A function that gives a member of staff, acting now."""
    user = User.objects.create_user("clerk@example.com", is_staff=True)
    return lambda: lifecycle.Actor(user.pk, timezone.now())


@pytest.fixture
def customer(carrier):
    """A function that gives the owner of account A1, acting now."""
    user = member()
    return lambda: lifecycle.Actor(user.pk, timezone.now(), is_staff=False)
