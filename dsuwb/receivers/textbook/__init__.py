"""What a textbook compares with: MOE, two trained receivers, and the bounds."""
