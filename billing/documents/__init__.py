"""Invoices as customers read them: the layout, the PDF, the email and the list of calls. It only reads."""
