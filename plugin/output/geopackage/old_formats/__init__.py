"""What the result files of earlier releases hold, and what they lack."""
