"""Tells customers that a term or a discount is ending: the daily job, its emails and a calendar feed.

It writes notices, emails and the outcomes of terms, and never changes what is billed.
"""
