"""Undoes an import of services, usage or outages.

What is not yet invoiced goes. Issued invoices stay as they are, and the next one corrects them by difference.
`running` has `preview` and `undo`, which work through the import's accounts in chunks. `services`, `usage` and
`outages` each know one kind of import. `handover` passes an undone service's usage to its successor.
"""
