"""Template filters for quotes."""

from django import template

from orders.contracts.sentences import what_follows
from tariffs.keys import a_term

register = template.Library()
register.filter(a_term)
register.filter(what_follows)
