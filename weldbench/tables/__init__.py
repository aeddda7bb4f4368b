"""Numbers with units, and tables of them as people save them: CSV, workbooks and DataFrames."""
