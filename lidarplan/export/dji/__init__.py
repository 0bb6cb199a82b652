"""DJI's WPML missions."""
