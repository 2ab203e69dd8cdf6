"""What each building calculator shows, for the command line and the app alike."""
