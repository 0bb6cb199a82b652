"""What a mission may say."""
