"""Bill runs. `draft_invoices` only reads; `issuing` writes the invoices, and `running` works through the chunks."""
