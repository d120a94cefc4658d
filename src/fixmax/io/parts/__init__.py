"""What every reader deals in: options, labels, weights, attributes and doubts."""
