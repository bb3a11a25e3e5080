from django.urls import path

from orders.views import contracts, ordering

urlpatterns = [
    path("contracts/", contracts.contract_list, name="contracts"),
    path("contracts/<int:pk>/", contracts.contract, name="contract"),
    path("contracts/<int:pk>/contract.pdf", contracts.contract_document, name="contract_pdf"),
    path("contracts/<int:pk>/<str:action>/", ordering.request_change, name="request_change"),
    path("orders/<int:pk>/", ordering.order, name="order"),
    path("orders/<int:pk>/order.pdf", ordering.order_pdf, name="order_pdf"),
]
