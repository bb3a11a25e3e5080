"""Takes in usage records and outages, and voids mistaken records. It writes; the pricing is in `billing.rating`."""
