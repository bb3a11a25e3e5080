"""Template filters and tags. They only format what they are given, and the carrier's settings."""
