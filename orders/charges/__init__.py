"""What a service's owner owes. Quotes, bills and previews all get their amounts here.

Pure: no Django, no queries and no clock.
"""
