"""Reading models and scenario tables, and writing results."""
