"""The site's routes: each app's portal pages, the API and the admin."""

from django.contrib import admin
from django.urls import include, path

from config import failures, views

handler400 = failures.bad_request
handler500 = failures.server_error

urlpatterns = [
    path("", views.home, name="home"),
    path("", include("accounts.urls")),
    path("", include("tariffs.urls")),
    path("", include("orders.urls")),
    path("", include("billing.urls")),
    path("logo", views.logo, name="logo"),
    path("api/v1/", include("config.api")),
    path("admin/login/", views.admin_sign_in),
    path("admin/", admin.site.urls),
]
