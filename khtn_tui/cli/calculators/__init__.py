"""The calculators of `khtn calc`. Each has the shape of a command."""
