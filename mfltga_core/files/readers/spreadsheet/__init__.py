"""Tables, from CSV or a workbook: bytes to text, text to cells, and columns to roles."""
