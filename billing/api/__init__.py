"""The REST API for accounts, invoices, payments and usage. It reads, and passes writes on to the packages below."""
