"""Reading a sheet by marks, with no regard to its headings."""
