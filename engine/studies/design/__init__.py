"""The least barrier that meets the limits. `designing.design` is the way in."""
