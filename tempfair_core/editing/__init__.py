"""Changes made by hand to an instance. Each gives a checked copy."""
