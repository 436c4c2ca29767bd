"""What a person reads: the summary, the explanation and the report."""
