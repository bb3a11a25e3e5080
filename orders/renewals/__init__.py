"""A customer's choices at the end of a term, and what each would cost. Pure: no Django, no queries and no clock."""
