"""What users say about single nodes: lists of them, and a value for each."""
