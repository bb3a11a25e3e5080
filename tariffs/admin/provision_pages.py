"""The pages that list and edit an offering's provisions in a draft."""

import inspect
from itertools import count

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from common.admin.base import BaseAdmin, audit_of
from tariffs import snapshot
from tariffs.admin.provision_form import ProvisionForm
from tariffs.changes import compare
from tariffs.models import Provision, Revision
from tariffs.provisions import KINDS
from tariffs.provisions.base import Rule
from tariffs.revisions import editing


def provisions(admin: BaseAdmin, request: HttpRequest, revision: Revision, offering: str) -> HttpResponse:
    """List an offering's provisions as the draft has them, beside the published ones."""
    drafted, day = snapshot.build(assuming=revision)[offering], revision.effective_on
    return admin.page(
        request,
        "admin/tariffs/provisions.html",
        f"Provisions of {drafted} {revision.takes_effect}",
        original=revision,
        tariff=drafted,
        rows=compare(snapshot.current()[offering], day, drafted, day).provisions,
        kinds=[{"topic": kind.topic, "kind": kind.kind, "title": kind.title} for kind in KINDS.values()],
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
        return redirect(back)
    code = rule.code if rule else _unused_code(tariff.id, kind)
    form = ProvisionForm(request.POST or None, tariff=tariff, kind=kind, code=code, rule=rule)
    if form.is_valid():
        editing.set_provision(revision, offering, form.rule, audit_of(request, f"Edited {form.code} in {tariff}"))
        messages.success(request, f"Saved to the draft: {form.rule.sentence(tariff)}")
        return redirect(back)
    intro = " ".join(inspect.cleandoc(kind.__doc__ or "").split())
    return admin.form_page(
        request, f"{kind.title}: {tariff}", form, "Save to the draft", original=revision, back=back, intro=intro
    )


def _unused_code(offering_id: int, kind: type[Rule]) -> str:
    """Return a code for a new provision, such as `closure-2`, that none of the offering's has.

    Other drafts count too, or publishing the second would replace the first's provision.
    """
    taken = set(Provision.objects.filter(offering=offering_id).values_list("code", flat=True))
    codes = (f"{kind.kind}-{number}" for number in count(1))
    return next(code for code in codes if code not in taken)
