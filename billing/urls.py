from django.urls import path

from billing import views

urlpatterns = [
    path("invoices/", views.invoice_list, name="invoices"),
    path("invoices/<int:number>/", views.invoice, name="invoice"),
    path("invoices/<int:number>/invoice.pdf", views.invoice_document, name="invoice_pdf"),
    path("invoices/<int:number>/usage.csv", views.invoice_usage, name="invoice_usage"),
]
