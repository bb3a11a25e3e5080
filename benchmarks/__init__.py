"""Times the bulk jobs and the pages on a large made-up carrier, in a PostgreSQL database that it makes for itself."""
