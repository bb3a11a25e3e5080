"""Template filters for quotes."""

from django import template

from orders.contracts.sentences import what_follows

register = template.Library()
register.filter(what_follows)
