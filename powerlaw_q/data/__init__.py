"""Reading samples and fitting their tails."""
