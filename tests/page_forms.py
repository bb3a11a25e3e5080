"""Reads a page's forms as a browser would send them."""

from html import unescape
from html.parser import HTMLParser

from django.utils.html import strip_tags


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select, self.options = {}, None, []

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "input" and "name" in given and given.get("type") != "file":
            if given.get("type") != "checkbox":
                self.values.setdefault(given["name"], []).append(given.get("value") or "")
            elif "checked" in given:
                self.values.setdefault(given["name"], []).append(given.get("value", "on"))
        elif tag == "select":
            self.select, self.options = given["name"], []
        elif tag == "option":
            self.options.insert(0 if "selected" in given else len(self.options), given["value"] or "")

    def handle_endtag(self, tag):
        if tag == "select" and self.options:
            self.values[self.select] = self.options[:1]


def untouched(page, marker):
    """What a browser would post for the form that has `marker` in it, with nothing changed."""
    [form] = [html for html in page.text.split("<form")[1:] if marker in html.partition("</form>")[0]]
    controls = _Controls()
    controls.feed("<form" + form.partition("</form>")[0])
    return controls.values


def words_of(page):
    """A page's text, without its tags and with single spaces."""
    return " ".join(unescape(strip_tags(page.text.replace("<", " <"))).split())
