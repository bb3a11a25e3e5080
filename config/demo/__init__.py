"""The made-up carrier that the `demo` command serves. It writes sample customers and users to the database."""
