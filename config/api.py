from django.urls import path, re_path
from drf_spectacular.views import SpectacularJSONAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from billing.api.invoices import Invoices
from billing.api.receivables import Accounts, Payments
from billing.api.usage import Usage
from common.api.errors import no_such_route
from orders.api.orders import Orders, Quotes
from orders.api.services import Notices, Services, Terms
from tariffs.api.offerings import Offerings

router = SimpleRouter()
for views in (Offerings, Accounts, Services, Terms, Orders, Usage, Invoices, Payments, Notices):
    router.register(name := views.__name__.lower(), views, name)

app_name = "api"
urlpatterns = [
    *router.urls,
    path("quotes/", Quotes.as_view(), name="quotes"),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    re_path("", no_such_route, name="no_such_route"),
]
