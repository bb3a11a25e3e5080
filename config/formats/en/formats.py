"""How pages show dates and times: `1 Mar 2026, 09:30`."""

DATE_FORMAT = "j M Y"
DATETIME_FORMAT = "j M Y, H:i"
