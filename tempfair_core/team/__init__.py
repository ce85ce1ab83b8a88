"""Working with a real team's rules: placing items under caps, and deciding who is next."""
