"""What every API route shares: errors, fields, paging, JSON parsing and idempotency. Only the last writes."""
