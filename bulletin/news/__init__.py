"""What is news between the bulletins, and how it is worded."""
