from django.urls import path

from billing import views

urlpatterns = [
    path("invoices/", views.invoice_list, name="invoices"),
    path("invoices/<int:number>/", views.invoice, name="invoice"),
]
