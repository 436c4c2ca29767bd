"""Tables in: CSV and workbooks."""
