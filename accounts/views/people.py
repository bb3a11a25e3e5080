"""The portal's People page, where owners manage who can see an account and where its email goes."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from accounts import people
from accounts.access import must_own, owns, user_of, visible_accounts
from accounts.models import Account, Membership
from common.errors import Refused
from common.forms import PlainText, refusals_shown_on
from common.history import Audit

ROLES = {"viewer": "Viewer: can look", "owner": "Owner: can order, and manage people"}


class InviteForm(PlainText, forms.Form):
    email = forms.EmailField(label="Their email", max_length=254)
    role = forms.ChoiceField(choices=ROLES)


class MemberForm(forms.Form):
    role = forms.ChoiceField(choices=ROLES)
    gets_mail = forms.BooleanField(required=False)


class AddressForm(PlainText, forms.Form):
    main_email = forms.EmailField(label="Main address", max_length=254, help_text="It gets every notice and invoice.")


def _audit(request: HttpRequest) -> Audit:
    return Audit(user_of(request).pk, "By an owner, in the portal")


@login_required
def account_people(request: HttpRequest, pk: int) -> HttpResponse:
    """Show an account's people, and take an owner's invitation or change of the main address."""
    account = get_object_or_404(visible_accounts(request), pk=pk)
    if request.method == "POST":
        must_own(request, pk)
    readdressing = "main_email" in request.POST
    invitation = InviteForm(request.POST if request.method == "POST" and not readdressing else None)
    address = AddressForm(request.POST if readdressing else None, initial={"main_email": account.email})
    if address.is_valid():
        account.email = address.cleaned_data["main_email"]
        account.save_by(_audit(request), update_fields=["email"])
        messages.success(request, f"Notices and invoices now go to {account.email}.")
        return redirect(request.path)
    if invitation.is_valid():
        with refusals_shown_on(invitation):
            added = people.invite(
                account,
                email=invitation.cleaned_data["email"],
                role=invitation.cleaned_data["role"],
                today=timezone.localdate(),
                audit=_audit(request),
            )
            messages.success(request, f"An invitation is on its way to {added.user}.")
            return redirect(request.path)
    context = {
        "account": account,
        "members": account.memberships.select_related("user").order_by("user__email"),
        "may_manage": owns(request, pk),
        "invitation": invitation,
        "address": address,
    }
    return render(request, "portal/people.html", context)


@login_required
@require_POST
def member(request: HttpRequest, pk: int) -> HttpResponse:
    """Change or remove one membership, as an owner asked on the People page."""
    membership = get_object_or_404(Membership, pk=pk, account__in=visible_accounts(request))
    account: Account = membership.account
    must_own(request, account.pk)
    form = MemberForm(request.POST)
    try:
        if "remove" in request.POST:
            people.remove(membership, _audit(request))
            messages.success(request, f"{membership.user} no longer has access.")
        elif form.is_valid():
            role, gets_mail = form.cleaned_data["role"], form.cleaned_data["gets_mail"]
            people.change(membership, role=role, gets_mail=gets_mail, audit=_audit(request))
            messages.success(request, f"Saved for {membership.user}.")
        else:
            raise Refused("Choose owner or viewer.")
    except Refused as error:
        messages.error(request, str(error))
    still_in = visible_accounts(request).filter(pk=account.pk).exists()
    return redirect("people", account.pk) if still_in else redirect("profile")
