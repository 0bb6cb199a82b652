"""What `run` does with one spec or with many."""
