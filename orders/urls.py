from django.urls import path

from orders import views

urlpatterns = [
    path("contracts/", views.contract_list, name="contracts"),
    path("contracts/<int:pk>/", views.contract, name="contract"),
]
