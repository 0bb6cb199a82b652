"""The release's number, which each plan records."""

VERSION = "0.2.0"
