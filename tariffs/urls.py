"""The routes of the public guidebook."""

from django.urls import path

from tariffs import views
from tariffs.files.views import offering_schema

urlpatterns = [
    path("guidebook/", views.index, name="guidebook"),
    path("guidebook/offering.schema.json", offering_schema, name="offering_schema"),
    path("guidebook/<str:code>/", views.offering, name="offering"),
    path("guidebook/<str:code>/sheet.pdf", views.offering_pdf, name="offering_pdf"),
]
