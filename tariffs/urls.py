"""The routes of the public guidebook."""

from django.urls import path

from tariffs import deck_views, views
from tariffs.files.views import offering_schema

urlpatterns = [
    path("guidebook/", views.index, name="guidebook"),
    path("guidebook/offering.schema.json", offering_schema, name="offering_schema"),
    path("guidebook/<str:code>/", views.offering, name="offering"),
    path("guidebook/<str:code>/sheet.pdf", views.offering_pdf, name="offering_pdf"),
    path("guidebook/<str:code>/calls/", deck_views.call_rates, name="call_rates"),
    path("guidebook/<str:code>/calls.<table:kind>", deck_views.deck_export, name="deck_export"),
]
