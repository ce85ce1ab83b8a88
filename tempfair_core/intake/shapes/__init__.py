"""From a table to an instance: a module per shape."""
