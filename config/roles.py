"""The staff roles that every installation starts with. Administrators may add to them, or make others."""

from typing import Any

from django.contrib.auth.models import Group, Permission

_TARIFF = ["view_offering", "view_element", "view_variantname", "view_revision", "view_impact"]
_CUSTOMERS = [
    "view_account",
    "view_membership",
    "view_service",
    "view_site",
    "view_term",
    "view_notice",
    "view_order",
    "view_telephonenumber",
]
_BILLS = [
    "view_invoice",
    "view_ledger",
    "view_mail",
    "view_jobstatus",
    *(
        f"view_{name}"
        for name in (
            "billrun",
            "question",
            "payment",
            "adjustment",
            "usagerecord",
            "unratedusage",
            "usagesource",
            "outage",
            "surcharge",
            "exemption",
        )
    ),
]


def _edit(*models: str) -> list[str]:
    return [f"{verb}_{model}" for model in models for verb in ("add", "change")]


ROLES = {
    "Tariff editor": [*_TARIFF, *_edit("offering", "element", "variantname", "revision"), "add_impact"],
    "Tariff approver": [*_TARIFF, "publish_revision", "add_impact"],
    "Billing clerk": [
        *(*_TARIFF, *_CUSTOMERS, *_BILLS),
        *_edit(
            "account",
            "membership",
            "user",
            "payment",
            "usagesource",
            "outage",
            "surcharge",
            "exemption",
            "telephonenumber",
        ),
        *("add_adjustment", "change_question", "add_usagerecord", "change_unratedusage", "delete_telephonenumber"),
        *("view_user", "delete_membership", "add_service", "change_site", "run_billing", "change_mail"),
    ],
    "Order desk": [*_TARIFF, *_CUSTOMERS, *_edit("order"), "change_site"],
    "Order supervisor": [*_TARIFF, *_CUSTOMERS, *_edit("order"), "change_site", "override_order"],
    "Auditor": [*_TARIFF, *_CUSTOMERS, *_BILLS, "view_user", "view_group"],
}


def ensure_roles(**signal: Any) -> None:
    """Runs after each migrate, so that an upgrade's new permissions reach the roles."""
    for name, codenames in ROLES.items():
        Group.objects.get_or_create(name=name)[0].permissions.add(*Permission.objects.filter(codename__in=codenames))
