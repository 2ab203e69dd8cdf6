"""Traffic to sound power."""
