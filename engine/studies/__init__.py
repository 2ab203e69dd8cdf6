"""What is built on a prediction: checks, explanations, maps, limits, designs and comparisons."""
