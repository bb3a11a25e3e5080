"""A user's own settings: sign-in, calendar link and API tokens."""

from allauth.mfa.utils import is_mfa_enabled
from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts.access import user_of
from accounts.models import ApiToken, CalendarLink
from common.forms import PlainText

MOST_TOKENS = 20


class TokenForm(PlainText, forms.Form):
    name = forms.CharField(label="What the token is for", max_length=100)


@login_required
@never_cache
def profile(request: HttpRequest) -> HttpResponse:
    """Show the user's settings, and make an API token if one is asked for. Its secret is shown this once."""
    user = user_of(request)
    secret = ""
    tokens = ApiToken.objects.filter(user=user).order_by("created")
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if tokens.count() < MOST_TOKENS:
            _, secret = ApiToken.objects.create(user, name=form.cleaned_data["name"])
            form = TokenForm()
        else:
            form.add_error(None, f"You can have at most {MOST_TOKENS} tokens. Revoke one first.")
    context = {
        "memberships": user.memberships.select_related("account").order_by("account__code"),
        "two_factor": is_mfa_enabled(user),
        "calendar": CalendarLink.objects.filter(user=user).first(),
        "tokens": tokens,
        "form": form,
        "secret": secret,
    }
    return render(request, "portal/profile.html", context)


@login_required
@require_POST
def revoke_token(request: HttpRequest, key: str) -> HttpResponse:
    token = get_object_or_404(ApiToken.objects.filter(user=request.user), token_key=key)
    token.delete()
    messages.success(request, f"The token “{token.name}” no longer works.")
    return redirect("profile")


@login_required
@require_POST
def calendar_link(request: HttpRequest) -> HttpResponse:
    """Make the user's calendar link, or revoke it."""
    if "revoke" in request.POST:
        CalendarLink.objects.filter(user=user_of(request)).delete()
        messages.success(request, "The calendar link no longer works.")
    else:
        CalendarLink.objects.get_or_create(user=user_of(request))
    return redirect("profile")
