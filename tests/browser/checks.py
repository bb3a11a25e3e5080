from axe_playwright_python.sync_playwright import Axe


def faults_of(page):
    """At phone width: what axe finds serious, and whether the page scrolls sideways."""
    page.set_viewport_size({"width": 360, "height": 740})
    violations = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    faults = [(page.url, violation["id"]) for violation in violations if violation["impact"] in ("serious", "critical")]
    return faults + [(page.url, "too wide")] * page.evaluate("document.documentElement.scrollWidth > 360")
