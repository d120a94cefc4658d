"""The paper's statements as checks."""
