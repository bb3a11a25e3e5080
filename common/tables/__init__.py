"""Reading and writing CSV and XLSX files, for every import and export. Only `importer` touches the database."""
