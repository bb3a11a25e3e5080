"""The customer portal's pages for invoices, payments and usage. They only show, but for asking a question."""
