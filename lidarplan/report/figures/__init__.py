"""The charts of a plan and of its check."""
