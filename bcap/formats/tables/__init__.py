"""Tables in: delimited text, workbooks and data frames. docs/tables.md gives the rules."""
