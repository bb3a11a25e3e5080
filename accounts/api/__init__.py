"""Who is calling the API, and which accounts' records they get. It has no routes of its own, and changes no account."""
