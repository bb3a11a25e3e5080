"""Customer accounts, the users who sign in, and which accounts each user may see. It imports only `common`."""
