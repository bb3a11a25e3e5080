from datetime import date

from common.history import Audit
from tariffs.models import Element, Offering, Price, Provision, Revision
from tariffs.revisions.workflow import publish_unreviewed


def publish(offering, effective, *prices, provisions=()):
    """Each price is a dict of Price fields with the element's code."""
    audit = Audit.by_system("operator", "For a test")
    revision = Revision(effective_on=date.fromisoformat(effective), reason="For a test", created_by_id=audit.user_id)
    revision.save()
    for fields in prices:
        element = Element.objects.get(offering__code=offering, code=fields["element"])
        Price(revision=revision, **fields | {"element": element}).save()
    for fields in provisions:
        Provision(revision=revision, offering=Offering.objects.get(code=offering), **fields).save()
    publish_unreviewed(revision, audit)
    return revision
