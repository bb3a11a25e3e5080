"""What a service's owner owes. Quotes, bills and previews all get their amounts here."""
