"""Chasing overdue balances. It writes the accounts' aging, and queues emails."""
