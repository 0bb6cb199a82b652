"""An output folder, written whole or not at all."""
