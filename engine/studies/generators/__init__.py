"""Many objects from a few numbers. Each generator is an options record and a function `(project, options)`."""
