"""From typed text to checked records. Nothing here knows the screen."""
