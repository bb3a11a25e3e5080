"""The guidebooks that ship with Tariffbook. `files` parses them, and `loading` writes them to the database."""
