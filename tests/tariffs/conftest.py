import pytest

from tests.desk import Clerk


@pytest.fixture
def editor(carrier):
    return Clerk("editor@example.com", "Tariff editor")


@pytest.fixture
def approver(carrier):
    return Clerk("approver@example.com", "Tariff approver")
