"""The secret key, which is generated for an installation that does not set SECRET_KEY."""

import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

_FILE_NAME = "secret-key"


def secret_keys(key: str, fallbacks: list[str], home: Path) -> list[str]:
    """Return the key to use, and then the earlier keys that must still be understood."""
    given = [key, *fallbacks]
    if any(re.fullmatch(r"\$\{?[A-Z_][A-Z0-9_]*\}?", text) for text in given):
        raise ImproperlyConfigured(
            "SECRET_KEY or SECRET_KEY_FALLBACKS holds the name of another variable, which is not set. Give the key."
        )
    keys = [key or stored_secret_key(home), *fallbacks]
    # Earlier releases dropped a key that starts with a dollar sign, and encrypted with a generated one instead.
    if any(text.startswith("$") for text in given) and (home / _FILE_NAME).is_file():
        keys.append(stored_secret_key(home))
    return keys


def stored_secret_key(home: Path) -> str:
    """Return the key kept in `home`. It is made on first use, and is readable by its owner alone."""
    path = home / _FILE_NAME
    if not path.exists():
        # Linking a finished file means that processes starting together agree on one whole key.
        with tempfile.NamedTemporaryFile("w", dir=home) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            path.hardlink_to(draft.name)
    return path.read_text().strip()
