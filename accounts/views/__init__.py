"""The portal's pages for a user's own settings and an account's people. They read and write."""
