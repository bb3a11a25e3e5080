from django.urls import path

from billing.views import invoices, payments, usage

urlpatterns = [
    path("invoices/", invoices.invoice_list, name="invoices"),
    path("invoices/<int:number>/", invoices.invoice, name="invoice"),
    path("invoices/<int:number>/invoice.pdf", invoices.invoice_document, name="invoice_pdf"),
    path("invoices/<int:number>/usage.csv", invoices.invoice_usage, name="invoice_usage"),
    path("invoices/<int:number>/charges.csv", invoices.invoice_csv, name="invoice_csv"),
    path("invoices/lines/<int:pk>/question/", invoices.question, name="question"),
    path("charges.csv", invoices.charges_csv, name="charges_csv"),
    path("payments/", payments.payment_list, name="payments"),
    path("payments.csv", payments.payments_csv, name="payments_csv"),
    path("contracts/<int:pk>/usage/", usage.usage, name="usage"),
    path("contracts/<int:pk>/usage.csv", usage.usage_csv, name="usage_csv"),
]
