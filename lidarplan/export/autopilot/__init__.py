"""Formats for an autopilot."""
