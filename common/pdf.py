"""PDFs from Typst templates. The data goes in as JSON, so no text in it is ever read as markup."""

import json
from typing import Any

import typst
from django.conf import settings
from django.http import HttpResponse
from django.utils.http import content_disposition_header


def render(template: str, data: dict[str, Any]) -> bytes:
    """Return the PDF that a template in templates/pdf makes of `data`. Name the template without its `.typ`."""
    folder = settings.PDF_TEMPLATES
    return typst.compile(
        str(folder / f"{template}.typ"),
        root=str(folder),
        font_paths=[settings.PDF_FONT_DIR] if settings.PDF_FONT_DIR else [],
        ignore_system_fonts=True,
        sys_inputs={"data": json.dumps(data)},
    )


def response(name: str, content: bytes) -> HttpResponse:
    """Return a response that shows the PDF in the browser, as `name.pdf`."""
    disposition = content_disposition_header(as_attachment=False, filename=f"{name}.pdf")
    return HttpResponse(content, content_type="application/pdf", headers={"Content-Disposition": disposition})
