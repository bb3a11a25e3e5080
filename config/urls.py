from django.contrib import admin
from django.urls import include, path

from config import views

urlpatterns = [
    path("", views.home, name="home"),
    path("", include("accounts.urls")),
    path("", include("tariffs.urls")),
    path("", include("orders.urls")),
    path("", include("billing.urls")),
    path("admin/login/", views.admin_sign_in),
    path("admin/", admin.site.urls),
]
