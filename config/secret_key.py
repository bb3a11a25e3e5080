"""The secret key of an installation that does not set SECRET_KEY."""

import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def stored_secret_key(home: Path) -> str:
    """Return the key kept in `home`. It is made on first use, and is readable by its owner alone."""
    path = home / "secret-key"
    if not path.exists():
        # Linking a finished file means that processes starting together agree on one whole key.
        with tempfile.NamedTemporaryFile("w", dir=home) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            path.hardlink_to(draft.name)
    return path.read_text().strip()
