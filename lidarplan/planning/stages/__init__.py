"""The stages that one candidate passes: its blocks, its lines, and their route."""
