"""A user's own pages: their centres, their password and their API tokens."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from lines import access
from lines.services.centres import people, tokens
from lines.views.base import CENTRES, PageRequest, posted
from lines.views.forms import TokenForm


@require_safe
def home(request: PageRequest) -> HttpResponse:
    centres = list(access.within(CENTRES.all(), request.user, access.Right.ENTER))
    if len(centres) == 1 and "all" not in request.GET:
        return redirect("centre", centres[0].pk)
    return render(request, "account/home.html", {"centres": centres})


class PasswordChangeView(auth.PasswordChangeView):
    template_name = "account/password.html"
    success_url = reverse_lazy("home")

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.save(commit=False)
        people.save_password(user, user=user)
        update_session_auth_hash(self.request, user)
        return redirect(self.get_success_url())


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def token_list(request: PageRequest) -> HttpResponse:
    form, token = TokenForm(posted(request)), None
    if form.is_valid():
        given = form.cleaned_data
        token = tokens.create_token(
            request.user, label=given["what_for"], days=given["days"], user=request.user
        )
        form = TokenForm()
    context = {"form": form, "new_token": token, "tokens": tokens.tokens_of(request.user)}
    return render(request, "account/tokens.html", context)


@require_POST
def revoke_token(request: PageRequest, pk: int) -> HttpResponse:
    tokens.revoke(request.user, pk)
    messages.success(request, "The token no longer works.")
    return redirect("tokens")
