"""What each study shows, for the commands and the app alike."""
