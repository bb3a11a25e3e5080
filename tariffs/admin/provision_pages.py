"""The pages that list and edit an offering's provisions in a draft. They call them rules."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from common.admin.base import BaseAdmin, admin_url, audit_of
from common.forms import refusals_shown_on
from tariffs import snapshot
from tariffs.admin import rule_list
from tariffs.admin.provision_form import ProvisionForm
from tariffs.changes import compare
from tariffs.models import Revision
from tariffs.provisions import KINDS
from tariffs.provisions.base import Rule
from tariffs.revisions import editing


def provisions(admin: BaseAdmin, request: HttpRequest, revision: Revision, offering: str) -> HttpResponse:
    """List an offering's provisions as the draft has them, and every kind that can be added."""
    drafted, day = snapshot.build(assuming=revision)[offering], revision.effective_on
    return admin.page(
        request,
        "admin/tariffs/provisions.html",
        f"Rules of {drafted} {revision.takes_effect}",
        original=revision,
        tariff=drafted,
        rows=compare(snapshot.current()[offering], day, drafted, day).provisions,
        kinds=rule_list.entries().values(),
    )


def provision(admin: BaseAdmin, request: HttpRequest, revision: Revision, offering: str) -> HttpResponse:
    """Edit or discontinue the provision whose `code` is in the query string, or add one of the `kind` there."""
    tariff = snapshot.build(assuming=revision)[offering]
    in_force = tariff.rules(Rule, revision.effective_on)
    rule = next((rule for rule in in_force if rule.code == request.GET.get("code")), None)
    kind = type(rule) if rule else KINDS.get(request.GET.get("kind", ""))
    if not kind:
        raise Http404
    back = reverse("admin:tariffs_revision_provisions", args=[revision.pk, offering])
    if rule and "discontinue" in request.POST:
        audit = audit_of(request, f"Discontinued {rule.code} in {tariff}")
        editing.set_provision(revision, offering, rule, audit, discontinued=True)
        messages.success(request, f"Removed in the draft: {rule.sentence(tariff)}")
        return redirect(back)
    code = rule.code if rule else editing.unused_code(tariff.id, kind)
    form = ProvisionForm(request.POST or None, tariff=tariff, kind=kind, code=code, rule=rule)
    if form.is_valid():
        rule = form.rule
        if "preview" not in request.POST:
            with refusals_shown_on(form):
                editing.set_provision(revision, offering, rule, audit_of(request, f"Edited {code} in {tariff}"))
                messages.success(request, f"Saved to the draft: {rule.sentence(tariff)}")
                return redirect(admin_url(revision) if "then_review" in request.POST else back)
    return admin.page(
        request,
        "admin/tariffs/provision.html",
        f"{kind.title}, for {tariff}",
        original=revision,
        tariff=tariff,
        form=form,
        entry=rule_list.entries()[kind.kind],
        sentence=rule.sentence(tariff) if rule and not form.errors else "",
        back=back,
    )
