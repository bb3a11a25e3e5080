"""Gives each order that format 1 accepted its bookings, so that it can be voided, re-dated or preceded by another.

No fact and no charge changes: the bookings are marked `charges_stored`, and what was stored for them stands.
"""

from datetime import date, timedelta

from django.db import migrations
from django.db.models import F
from django.utils import timezone

from common.periods import FOREVER, add_months


def forwards(apps, schema_editor):
    orders = apps.get_model("orders", "Order").objects
    history = apps.get_model("orders", "HistoricalOrder").objects
    orders.update(quoted_on=F("ordered_on"))
    history.update(quoted_on=F("ordered_on"))
    for order in orders.filter(status="quoted"):
        if record := history.filter(id=order.pk).order_by("-history_id").first():
            orders.filter(pk=order.pk).update(quoted_on=timezone.localdate(record.history_date))

    booked = orders.filter(status__in=["accepted", "completed"]).select_related("account")
    for order in booked.order_by("accepted_at", "pk").iterator():
        for line in order.request_data["lines"]:
            _Line(apps, order, line).save()


class _Line:
    """One line of a stored order, with the rows that it left."""

    def __init__(self, apps, order, line):
        self.apps, self.order, self.line, self.action = apps, order, line, line["action"]
        self.service = None
        if order.status == "completed":
            self.service = apps.get_model("orders", "Service").objects.get(code=line["service"])
        self.siblings = [other for other in order.request_data["lines"] if other["service"] == line["service"]]
        self.quoted = {service["service"]: service for service in order.quote_data["services"]}
        self.day = self._day(line)

    def rows(self, model):
        """Return the rows of one table that the order left on the service."""
        rows = self.apps.get_model("orders", model).objects.filter(order=self.order, service=self.service)
        return rows.order_by("pk") if self.service else rows.none()

    def save(self):
        line, order = self.line, self.order
        data = {name: line[name] for name in ("term_months", "minimum_calls", "discount_rate") if name in line}
        data |= {name: bool(line.get(name)) for name in ("same_office", "for_nonpayment", "required_by_carrier")}
        data |= {
            "order_id": order.pk,
            "action": self.action,
            "day": str(self.day),
            "ordered_on": str(order.ordered_on),
            "account_id": order.account_id,
            "cycle_day": order.account.cycle_day,
            "quantities": self._quantities(),
            "site": line.get("site", {}).get("name", ""),
            "has_other_work": True,
            "switching": self._had_switching_waiver(),
            "charges_stored": self.service is not None,
            "void": self._is_void(),
        }
        data |= self._transfer() | self._discounts() | self._replacement() | self._ties_to_the_order()
        if self.action == "install":
            data.setdefault("term_months", 0)
        if self.action == "convert" and not data["void"] and self._term_was_voided():
            data |= {"action": "change", "term_months": None}  # Only its items, if it has any, still stand.
        self.apps.get_model("orders", "OrderLine").objects.create(
            order=order,
            code=line["service"],
            service=self.service,
            action=data["action"],
            day=self.day,
            starts_a_term=bool(data.get("term_months")),
            void=data["void"],
            data=data,
        )

    def _day(self, line):
        if line["action"] not in ("renew", "payoff"):
            return self.order.effective_on
        if line["action"] == "renew" and (term := self.rows("Term").last()):
            return term.starts_on
        if line["action"] == "payoff" and len(self.siblings) > 1:
            return max(self.order.effective_on, self.order.ordered_on + timedelta(days=30))
        return date.fromisoformat(self.quoted[line["service"]]["starts_on"])

    def _quantities(self):
        """Return the item rows that are this line's: of the lines with items, the last to take effect by the row's day."""
        with_items = sorted((line for line in self.siblings if "items" in line or "routing" in line), key=self._day)
        quantities = {}
        for item in self.rows("Item").select_related("element"):
            in_time = [line for line in with_items if self._day(line) <= item.effective_on]
            if in_time and in_time[-1] is self.line:
                quantities[_key(item.element.code, item.variant)] = item.quantity
        return quantities

    def _had_switching_waiver(self):
        denied = any("Switching earns no waiver" in note for note in self.order.quote_data["notes"])
        return bool(self.order.request_data.get("switching_carrier")) and not denied

    def _term_was_voided(self):
        return self.rows("Term").filter(starts_on=self.day, cut_short_on=self.day).exists()

    def _is_void(self):
        end = self.service.disconnected_on if self.service else None
        if end and self.day > end:
            return True
        return self.action == "renew" and self._term_was_voided()

    def _transfer(self):
        if self.action != "transfer":
            return {}
        tenures = self.apps.get_model("orders", "Tenure").objects.filter(service=self.service, starts_on=self.day)
        tenure = tenures.exclude(account=self.order.account_id).order_by("pk").first() if self.service else None
        accounts = self.apps.get_model("accounts", "Account").objects
        buyer = tenure.account if tenure else accounts.filter(code=self.line["to_account"]).first()
        return {"buyer_id": buyer.pk, "cycle_day": buyer.cycle_day} if buyer else {}

    def _discounts(self):
        """Return the discounts as they were agreed, and note on each row that was since stopped what it had been."""
        asked = self.line.get("discount")
        if not asked:
            return {}
        facts = []
        for turn, row in enumerate(self.rows("Discount"), 1):
            agreed_until = add_months(self.day, asked["months"] * turn) if asked.get("months") else FOREVER
            if row.ends_on != agreed_until:
                row.agreed_until, row.stopped_on = agreed_until, self._day_of_stopping(row)
                row.save()
            fact = {name: getattr(row, name) for name in ("plan", "name", "paragraph", "elements")}
            fact |= {"percent": _plain(row.percent), "termination_percent": _plain(row.termination_percent)}
            facts.append(fact | {"starts_on": str(row.starts_on), "ends_on": str(agreed_until)})
        commits = any(fact["termination_percent"] for fact in facts)
        return {"discounts": facts, "ends_discount": "" if commits else asked["plan"]}

    def _day_of_stopping(self, discount):
        others = type(self.order).objects.filter(status="completed", services__code=self.line["service"])
        for order in others.filter(pk__gt=self.order.pk, effective_on__lte=discount.ends_on).order_by("pk"):
            if any("discount" in line for line in order.request_data["lines"]):
                return order.effective_on
        return discount.ends_on

    def _replacement(self):
        if self.action == "install":
            return {}
        named = self.line.get("replaced_by")
        found = {"replaced_by_service": (named or {}).get("service", ""), "successors": []}
        if named is not None and "service" not in named:
            found["replaced_by_outside"] = {"product": "other", "term_months": 0, "kbps": 0, "named": True} | named
        for line in self.order.request_data["lines"]:
            if line["action"] == "install":
                new = self.quoted[line["service"]]
                holding = {_key(item["element"], item["variant"]): item["quantity"] for item in new["items"]}
                successor = {"product": new["offering"], "term_months": new["term_months"], "site": new["site"]}
                successor |= {"kbps": self._speed(new["offering"], holding), "holding": holding, "same_order": True}
                found["successors"].append(successor | {"named": found["replaced_by_service"] == line["service"]})
        moves = [line for line in self.order.request_data["lines"] if line["action"] == "move"]
        offerings = [self.quoted[line["service"]]["offering"] for line in moves]
        found["moves_with_others"] = (
            self.line in moves and offerings.count(self.quoted[self.line["service"]]["offering"]) > 1
        )
        return found

    def _speed(self, offering, holding):
        provisions = self.apps.get_model("tariffs", "Provision").objects.filter(offering__code=offering, kind="speed")
        in_force = provisions.filter(revision__status="published", revision__effective_on__lte=self.day)
        rule = in_force.order_by("revision__effective_on", "pk").last()
        if not rule or rule.discontinued:
            return None
        speeds = [rule.parameters.get("kbps", 0)]
        for selector, kbps in rule.parameters.get("by_element", {}).items():
            speeds += [kbps for key in holding if f"{key}/".startswith(f"{selector}/")]
        return max(speeds)

    def _ties_to_the_order(self):
        units = [charge for charge in self.rows("OneTimeCharge") if charge.recipe["basis"] == "units"]
        not_first = [_key(charge.element, charge.variant) for charge in units if not charge.recipe["first"]]
        return {"not_first": not_first, "deferred": any(charge.deferred for charge in units)}


def _key(element, variant):
    return f"{element}/{variant}" if variant else element


def _plain(number):
    return None if number is None else f"{number.normalize():f}"


class Migration(migrations.Migration):
    dependencies = [("orders", "0002_bookings"), ("tariffs", "0001_initial")]

    operations = [migrations.RunPython(forwards)]
