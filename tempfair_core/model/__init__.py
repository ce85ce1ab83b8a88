"""The data that every other part works on. Nothing here imports the rest of the core."""
