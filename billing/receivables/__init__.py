"""What accounts owe: balances, payments, opening balances, transfers and the journal.

`aging` is pure, and `journal` only reads. The rest write, while the account is locked.
"""
