"""Drafting, importing, reviewing and publishing revisions. `review` reads the database, and the rest write."""
