"""The customer portal's addresses for contracts, orders and routing plans."""

from django.urls import path

from orders.views import contracts, orders, requests, routing, undoing

urlpatterns = [
    path("contracts/", contracts.contract_list, name="contracts"),
    path("contracts.<table:kind>", contracts.contracts_export, name="contracts_export"),
    path("contracts/<int:pk>/", contracts.contract, name="contract"),
    path("contracts/<int:pk>/contract.pdf", contracts.contract_document, name="contract_pdf"),
    path("contracts/<int:pk>/request/<slug:action>/", requests.request_change, name="request_change"),
    path("contracts/<int:pk>/routing/", routing.routing, name="routing"),
    path("contracts/<int:pk>/routing/edit/", routing.edit_routing, name="edit_routing"),
    path("contracts/<int:pk>/routing.<table:kind>", routing.routing_export, name="routing_export"),
    path("calendar/<slug:key>.ics", contracts.deadlines, name="calendar"),
    path("orders/", orders.order_list, name="orders"),
    path("orders/new/", requests.offerings, name="offerings"),
    path("accounts/<int:pk>/order/<str:code>/", requests.request_install, name="request_install"),
    path("orders/<int:pk>/", orders.order, name="order"),
    path("orders/<int:pk>/order.pdf", orders.order_pdf, name="order_pdf"),
    path("orders/<int:pk>/withdraw/", undoing.withdraw, name="order_withdraw"),
    path("orders/<int:pk>/put-off/", undoing.put_off, name="order_put_off"),
]
